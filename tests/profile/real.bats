#!/usr/bin/env bats
# make check-profile: the distribution's own programs, and the profiler's memory at its limits.
load ../cli/helpers
load helpers
load memcached

# Nothing was dropped, and run takes the top lock as it is.
replays() {
    holds p.json '(.dropped | all(. == 0)) and .warnings == []'
    lockbench profile -q --from p.json --emit-workload w.json
    lockbench run w.json -q -l pthread-mutex -r 1 -o result.json
    holds result.json '[.cases[].status] == ["ok"]'
}

# same_output COMMAND...: it writes the same bytes with and without the profiler.
same_output() {
    "$@" >alone
    lockbench profile -q -o p.json -- "$@" >profiled
    cmp alone profiled
}

@test "memcached under load" {
    local server port
    start_memcached "$LOCKBENCH" profile -q -o p.json --
    "$BUILDDIR/tests/profile/memcached_load" "$port" 3000
    kill -TERM "$server"
    wait "$server"
    holds p.json 'any(.locks[]; .instances >= 1024 and .acquisitions >= 96000 and .threads >= 4)'
    replays
}

@test "pigz" {
    seq 5000000 >numbers
    same_output pigz -p 4 -c numbers
    holds p.json '.threads >= 5 and ([.locks[].condition_waits] | add > 0)'
    replays
}

@test "zstd -T2" {
    seq 10000000 >numbers
    same_output zstd -T2 -c numbers
    holds p.json '.threads >= 3 and ([.locks[].condition_waits] | add > 0)'
    replays
}

@test "sysbench mutex" {
    lockbench profile -q -o p.json -- \
        sysbench mutex --threads=4 --mutex-num=1 --mutex-locks=500000 --mutex-loops=100 run
    holds p.json '.locks[0] | .acquisitions == 2000000 and .threads == 4 and .contended > 0'
    replays
}

@test "a threaded Python script" {
    same_output python3 "$SRCDIR/tests/profile/threads.py"
    holds p.json 'any(.locks[]; .threads == 5 and .condition_waits > 0)'
    replays
}

@test "memory is bounded with millions of locks and thousands of threads" {
    local scene kib
    for scene in too-many threads; do
        command time -f %M -o alone "$PLANTED" "$scene"
        kib=$(lockbench profile -q -o p.json -- time -f %M -o /dev/stdout "$PLANTED" "$scene")
        ((kib - $(<alone) < 24 * 1024))
    done
}
