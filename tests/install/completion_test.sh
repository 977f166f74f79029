#!/usr/bin/env bash
# Types half a command and a tab into a real bash, zsh or fish, and reads back what the line became.
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/scratch.sh"
install_olema
export HOME=$scratch XDG_CONFIG_HOME=$scratch XDG_DATA_HOME=$scratch XDG_DATA_DIRS=$prefix/share TERM=xterm
unset INPUTRC
mkdir frames "$scratch/fish" "$scratch/fish/generated_completions" # Or fish would read every man page.
touch shot.yaml shot.txt 'my model.glb' frame.txt times.json

case $2 in
  bash) shell='bash --norc' setup="source '$prefix/share/bash-completion/completions/olema'" ;;
  zsh) shell='zsh -fo emacs' setup="fpath+=('$prefix/share/zsh/site-functions'); autoload compinit; compinit -uD" ;;
  fish) shell=fish setup='set fish_autosuggestion_enabled 0' ;;
esac

keys=$setup$'\n'
expected=()

# What is typed after `olema`, and its last word after the tab. Control-A goes to the start of the line.
expect() {
  keys+="olema $1"$'\t\001'"printf '%s\\n' >../line.${#expected[@]} "$'\n'
  expected+=("$2")
}

expect 'ren' render
expect 'stu' study
expect '--vers' --version
expect 'render sho' shot.yaml
expect 'render my' 'my model.glb'
expect 'render --resume sho' shot.yaml
expect 'render --keep-stale sho' shot.yaml
expect 'render shot.yaml --kee' --keep-stale
expect 'farm shot.yaml --chu' --chunk
expect 'render --qui' --quiet
expect 'study --qui' --quick
expect 'study --out' --output
expect 'render shot.yaml --rasterizer nom' nomotion
expect 'render shot.yaml --rasterizer=nom' --rasterizer=nomotion
expect 'render shot.yaml --samples sho' sho
expect 'render shot.yaml --stats tim' times.json
expect 'render shot.yaml -o frame.' frame.txt
expect 'compare shot.yaml -o fra' frames

SHELL=/bin/sh script --quiet --command "$shell" "$scratch/screen" <<<"${keys}exit" >/dev/null
for i in "${!expected[@]}"; do
  # Shells differ in whether they end a folder with a slash, and a flag with an equals sign.
  [[ $(tail -n 1 "../line.$i" | sed 's|[/=]$||') == "${expected[i]}" ]] ||
    fail "'$(xargs <"../line.$i")' should end in '${expected[i]}'"
done
