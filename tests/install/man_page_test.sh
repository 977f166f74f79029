#!/usr/bin/env bash
# The installed man page against --help, command by command.
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/scratch.sh"
install_olema
page=$prefix/share/man/man1/olema.1

flags_in_help() {
  olema "$@" --help | awk '/^  -/ { sub(/,/, "\n", $1); print $1 }' | sort
}

# The flags that head a paragraph under any of the headings given.
flags_in_page() {
  local IFS='|'
  awk -v headings="^[.]S[HS] ($*)\$" '/^[.]S[HS] / { inside = $0 ~ headings }
    inside && previous == ".TP" { print }
    { previous = $0 }' "$page" | sed 's/\\-/-/g' | grep -oE -- ' --?[a-z][a-z-]*' | tr -d ' '
}

commands=$(olema --help | awk '/^  [a-z]/ { print $1 }' | sort)
diff <(echo "$commands") <(sed -n 's/^[.]SS //p' "$page" | sort) || fail "the commands differ"
diff <(flags_in_help) <(flags_in_page DESCRIPTION | sort) || fail "the program's own flags differ"

for command in $commands; do
  headings=("$command")
  if [[ $(olema "$command" --help) == *SCENE* ]]; then headings+=("SCENE FLAGS"); fi
  diff <(flags_in_help "$command") <({ flags_in_page "${headings[@]}" && printf '%s\n' -h --help; } | sort) ||
    fail "the flags of $command differ"
done
