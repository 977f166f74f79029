#compdef olema
# Completion for olema in zsh, read from the program's --help as in bash.

local program=${~${(Q)words[1]}} line flag action
local -a specs match mbegin mend

if ((CURRENT == 2)) && [[ $PREFIX != -* ]]; then
  for line in ${(f)"$($program --help 2>/dev/null)"}; do
    [[ $line =~ '^  ([a-z]+) +(.*)' ]] && specs+=("$match[1]:$match[2]")
  done
  _describe command specs
  return
fi

local help=$($program ${words[2,CURRENT > 2 ? 2 : 1]} --help 2>/dev/null)
if ((CURRENT > 2)); then
  shift words
  ((CURRENT--))
fi
# A long line's description is on the next.
for line in ${(f)${help//$'\n'    /  }}; do
  [[ $line =~ '^  (-[^ ]+)( ([A-Z][^ :]*))?( REQUIRED| [A-Za-z]+:| --[^ ]+)* +(.*)' ]] || continue
  local flags=$match[1] value=$match[3] text=$match[5]
  case $value in
    NAME) action="(${${text%%;*}//[,.]})" ;;
    FOLDER) action='_files -/' ;;
    OUT | FILE*) action=_files ;;
    *) action=' ' ;;
  esac
  for flag in ${(s:,:)flags}; do
    specs+=("*$flag${value:+=}[${text//\]/\\]}]${value:+:$value:$action}")
  done
done
[[ $help == *SCENE* ]] && specs+=('1:scene:_files -g "*.(#i)(yaml|yml|json|obj|gltf|glb|ply|stl|blend)(-.)"')
[[ $help == *SHOT* ]] && specs+=('1:shot:_files -g "*.(#i)blend(-.)"')
_arguments $specs
