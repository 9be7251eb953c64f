# `topo`, `list` and plans for other machines.
load helpers

@test "topo places threads on a synthetic machine" {
    lockbench topo --input 'pack:2 numa:1 core:2 pu:2' -t 3 --pin spread --json >t.json
    holds t.json '[.placement[] | [.cpu, .domain]] == [[0, 0], [4, 1], [2, 0]] and .numa_nodes == 2'
    contains "$(lockbench topo --input 'pack:2 numa:1 core:2 pu:2' -t 2x)" oversubscribed
}

@test "topo refuses what is not a topology" {
    refused 'cannot open it' topo --input missing.xml
    echo '<oops/>' >bad.xml
    refused 'not a topology' topo --input bad.xml
    refused 'neither a file nor a synthetic' topo --input 'nonsense'
    refused 'leave out --input' topo --input pu:2 --latency
}

@test "topo --latency gives a symmetric matrix and the domains' medians" {
    needs_two_cpus
    lockbench topo --latency --domain split:2 --json >t.json
    holds t.json '.latency.round_trip_ns | .[0][0] == null and .[0][1] > 0 and . == transpose'
    holds t.json '.latency.by_domain_ns[0][1] > 0'
}

@test "a dry run shows another machine's CPUs, domains and length" {
    run -0 lockbench run numa --dry-run --input 'pack:2 numa:1 core:8 pu:1'
    contains "$output" "16 CPUs"
    contains "$output" "8-15"
    [[ $output =~ pin\ compact\ +9\ +[0-9]+\ +2\ +0-8 ]]
}

@test "the default run is planned to take a few minutes on 256 CPUs" {
    run -0 lockbench run --dry-run --input 'pack:2 numa:2 core:32 pu:2'
    [[ $output =~ about\ [2-5]\ min ]]
}

@test "list gives each lock's native modes" {
    lockbench list --json >l.json
    holds l.json '.locks | map({(.name): .modes}) | add | .mcs == ["write"] and ."spin-rw" == ["read", "write"] and
        ."upgrade-gate" == ["read", "upgrade", "write"] and has("broken")'
    [ "$(lockbench list | wc -L)" -le 100 ]
}

@test "--version and --help answer on standard output" {
    [[ $(lockbench --version) =~ ^lockbench\ [0-9]+\. ]]
    contains "$(lockbench --help)" topo
    contains "$(lockbench run --help)" Examples:
}
