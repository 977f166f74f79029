# Completion for olema in fish, read from the program's --help as in bash.

# Prints the first word and the description of each entry of the help that matches a regular expression.
function __olema_entries --argument-names help pattern
    string replace --all --regex '\n {4,}' '  ' -- $help |
        string replace --filter --regex "^  ($pattern)(?: \S+)*?(?:  +| REQUIRED +)" '$1\t'
end

# Prints what may stand for a word, given it and then the words before it.
function __olema_candidates --argument-names word
    set -l words $argv[2..]
    set -l program (string replace --regex '^~/' $HOME/ -- $words[1])
    set -l help ($program $words[2] --help 2>/dev/null | string collect)
    set -l flag (string escape --style=regex -- $words[-1])
    set -l flag_with_value "(?m)^  (?:-.,)?$flag(?:,\S+)? ([A-Z][^ :]*) +([^;\n]*)"
    set -l value (string match --regex --groups-only -- $flag_with_value "$help")

    switch "$value[1]"
        case NAME
            string match --all --regex '\w+' -- $value[2]
        case FOLDER
            __fish_complete_directories $word
        case OUT 'FILE*'
            __fish_complete_path $word
        case ''
            if not string match --quiet -- '-*' $word; and not set -q words[2]
                __olema_entries "$help" '[a-z]+'
            else if not string match --quiet -- '-*' $word; and string match --quiet --regex 'SCENE|SHOT' -- "$help"
                __fish_complete_path $word |
                    string match --ignore-case --entire --regex '(?:/|\.(?:ya?ml|json|obj|gltf|glb|ply|stl|blend))(?:\t|$)'
            else
                __olema_entries "$help" '-\S+' | string replace --regex '^-.,' ''
            end
    end
end

function __olema_complete
    set -l words (commandline --tokenize --cut-at-cursor --current-process)
    set -l word (commandline --cut-at-cursor --current-token)
    if set -l parts (string match --regex -- '^(--[a-z-]+)=(.*)' "$word")
        printf '%s\n' $parts[2]=(__olema_candidates "$parts[3]" $words $parts[2])
    else
        __olema_candidates "$word" $words
    end
end

complete --command olema --no-files --arguments '(__olema_complete)'
