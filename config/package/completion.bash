# Bash completion for accession(1). Commands and options come from the program's own --help.
# shellcheck shell=bash

_accession() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command=${COMP_WORDS[1]} words=
    if ((COMP_CWORD == 1)); then
        words="$("$1" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p') --help --version"
    elif [[ $current == -* ]]; then
        words=$("$1" "$command" --help 2>/dev/null | sed -n 's/^  \(-., \)\?\(--[a-z-]\+\).*/\2/p')
    elif [[ $previous == "$command" && $command =~ ^(submit|load|check)$ ]]; then
        words="vocabulary books serials slugs metadata.split metadata.store bepress withdraw reinstate remove erase revert cancel"
    elif [[ $previous == "$command" && $command == export ]]; then
        words="books jsonl onix crossref marcxml marc kbart"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _accession accession
