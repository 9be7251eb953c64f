load helpers

# offered WORD...: what Tab offers after these words, of which the last is being typed.
offered() {
    lockbench completion >completion.bash
    bash -c '. ./completion.bash
        COMP_WORDS=(lockbench "$@") COMP_CWORD=$#
        _lockbench
        echo "${COMPREPLY[*]}"' bash "$@"
}

@test "it completes commands" {
    [[ $(offered com) == 'compare completion' ]]
    [[ $(offered --v) == --version ]]
}

@test "it offers exactly the options of each command" {
    for command in $(offered '' | tr ' ' '\n' | grep -v '^-'); do
        options=$(lockbench "$command" --help | sed -nE 's/^  (-., |    )(--[a-z0-9-]+).*/\2/p')
        [[ $(offered "$command" -) == "${options//$'\n'/ }" ]]
    done
}

@test "it completes an option's choices, after = too" {
    [[ $(offered run --wait '') == 'spin yield' ]]
    [[ $(offered run --wait =) == 'spin yield' ]]
    [[ $(offered run --wait = y) == yield ]]
}

@test "it completes locks, after each comma too" {
    [[ $(offered verify -l pthread-sp) == pthread-spin ]]
    [[ $(offered run --locks mcs,tas,pthread-sp) == mcs,tas,pthread-spin ]]
    [[ $(offered ab ticket pthread-sp) == pthread-spin ]]
}

@test "it completes workloads, files and folders where each belongs" {
    touch read-mine.json
    mkdir read-charts
    [[ $(offered run read-m | tr ' ' '\n' | sort | xargs) == 'read-mine.json read-mostly' ]]
    [[ $(offered run --plugin read-m) == read-mine.json ]]
    [[ $(offered plot -o read-) == read-charts ]]
    [[ $(offered run --hold read-) == '' ]]
}

@test "after -- it completes the profiled program and its files" {
    touch input.txt
    [[ " $(offered profile -- mktem) " == *' mktemp '* ]]
    [[ $(offered profile -- pigz inp) == input.txt ]]
    [[ $(offered profile -- pigz --) == '' ]]
}
