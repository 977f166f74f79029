# Completion for olema in bash. Commands, flags and their values are read from the program's --help, where a flag's
# line reads "  -o,--output OUT  What it is". A flag whose value is called NAME lists the names, up to a semicolon.

_olema_words() {
  mapfile -t COMPREPLY < <(compgen -W "$1" -- "$word")
}

# Offers folders, and the files that match a regular expression if there is one.
_olema_paths() {
  compopt -o filenames
  mapfile -t COMPREPLY < <(
    compgen -d -- "$word"
    [[ -z $1 ]] || compgen -f -- "$word" | grep -iE "$1"
  )
}

_olema() {
  local program=${1/#\~\//$HOME/} word=$2 previous=$3 help value text
  # Bash splits --flag=value into three words.
  if [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD - 2]}; fi
  help=$("$program" "${COMP_WORDS[@]:1:COMP_CWORD > 1}" --help 2>/dev/null)
  read -r value text < <(awk -v flag="$previous" \
    '/^  -[^ ]+ [A-Z]/ && $2 !~ /:$/ && index("," $1 ",", "," flag ",") { $1 = ""; print }' <<<"$help")

  COMPREPLY=()
  case $value in
    NAME) _olema_words "$(tr -d ,. <<<"${text%%;*}")" ;;
    FOLDER) _olema_paths '' ;;
    OUT | FILE*) _olema_paths . ;;
    '')
      if [[ $word != -* ]] && ((COMP_CWORD == 1)); then
        _olema_words "$(awk '/^  [a-z]/ { print $1 }' <<<"$help")"
      elif [[ $word != -* && $help == *SCENE* ]]; then
        _olema_paths '\.(ya?ml|json|obj|gltf|glb|ply|stl|blend)$'
      elif [[ $word != -* && $help == *SHOT* ]]; then
        _olema_paths '\.blend$'
      else
        _olema_words "$(awk '/^  -/ { sub(/,/, " ", $1); print $1 }' <<<"$help")"
      fi
      ;;
  esac
}

complete -F _olema olema
