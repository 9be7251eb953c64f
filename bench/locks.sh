#!/bin/sh
# The locks' speed beside their peers', from one interleaved run with no hold or think time.
# Usage: locks.sh [RESULT]   keeps the result in that file
set -eu
# shellcheck source=bench/lib.sh
. "$SRCDIR/bench/lib.sh"

result=${1:-$scratch/result}
known=$("$LOCKBENCH" list --json | jq -c '[.locks[].name]')

set --
for plugin in boost_upgrade_mutex tbb_spin_rw; do
    file=$BUILDDIR/examples/plugins/.libs/$plugin.so
    if [ -f "$file" ]; then
        set -- "$@" --plugin "$file"
        known=$(echo "$known" | jq -c --arg name "$plugin" '. + [$name | gsub("_"; "-")]')
    fi
done

# workload NAME SETTINGS LOCK...: leaves out the peers that this build lacks.
workload() {
    name=$1 settings=$2
    shift 2
    jq -n --arg name "$name" --argjson known "$known" --args \
        "{name: \$name, locks: (\$ARGS.positional | map(select(IN(\$known[]))) | join(\",\")),
          duration: \"10ms\", warmup: \"2ms\", repeat: 61, $settings}" "$@" >"$scratch/$name.json"
}

workload writes 'threads: [1, 2], mix: "0/0/100"' \
    ttas ck-fas ticket ck-ticket mcs ck-mcs clh ck-clh phase-fair ck-pflock
workload phases 'threads: [1, 2], mix: "90/0/10"' phase-fair ck-pflock
workload alone 'threads: 1, mix: "0/0/100"' \
    futex pthread-mutex nsync upgrade-futex boost-upgrade-mutex tbb-spin-rw
workload mixed 'threads: 2, mix: "90/5/5", repeat: 31' upgrade-futex boost-upgrade-mutex tbb-spin-rw
workload reads 'threads: 2, mix: "100/0/0", repeat: 31' bravo upgrade-bravo pthread-rwlock
# Repeats of many time slices, since it is preemption that these are about.
cpus=$("$LOCKBENCH" topo -t 2 --json | jq -r '[.placement[].cpu] | join(",")')
crowd="pin: \"$cpus\", duration: \"150ms\", warmup: \"20ms\", repeat: 15"
workload crowd "threads: 8, mix: \"90/5/5\", $crowd" upgrade-futex pthread-rwlock tbb-spin-rw
workload sides "roles: \"6/1/1\", $crowd" upgrade-futex

"$LOCKBENCH" run -q -o "$result" "$@" "$scratch"/*.json

# of WORKLOAD THREADS LOCK FILTER: prints nothing if there is no such case.
of() {
    jq --arg workload "$1" --argjson threads "$2" --arg lock "$3" ".cases[] |
        select(.workload == \$workload and .threads == \$threads and .lock == \$lock and
               .status == \"ok\") | $4" "$result"
}

# beside WORKLOAD THREADS MIX OURS PEER [TARGET]
beside() {
    what="$4 / $5, $2T, $3"
    ours=$(of "$1" "$2" "$4" .throughput.ops_per_s)
    theirs=$(of "$1" "$2" "$5" .throughput.ops_per_s)
    ratio=
    if [ -n "$ours" ] && [ -n "$theirs" ]; then
        ratio=$(jq -n "$ours / $theirs")
    else
        what="$what (not built)"
    fi
    if [ $# -eq 6 ]; then
        target "$what" "$ratio" '>=' "$6" x
    elif [ -n "$ratio" ]; then
        figure "$what" "$ratio" x
    fi
}

for threads in 1 2; do
    beside writes $threads writes ttas ck-fas 0.95
    beside writes $threads writes ticket ck-ticket 0.95
    beside writes $threads writes mcs ck-mcs 0.95
    beside writes $threads writes clh ck-clh 0.95
    beside writes $threads writes phase-fair ck-pflock 0.95
    beside phases $threads 90/0/10 phase-fair ck-pflock 0.95
done
beside alone 1 writes futex pthread-mutex 0.95
beside alone 1 writes futex nsync 0.95
beside alone 1 writes upgrade-futex boost-upgrade-mutex 4
beside alone 1 writes upgrade-futex tbb-spin-rw
beside mixed 2 90/5/5 upgrade-futex boost-upgrade-mutex 5
beside mixed 2 90/5/5 upgrade-futex tbb-spin-rw
beside crowd 8 '90/5/5 on 2 CPUs' upgrade-futex pthread-rwlock 0.9
beside crowd 8 '90/5/5 on 2 CPUs' upgrade-futex tbb-spin-rw
# A mix in every thread would hide a starved side, so here each thread keeps to one.
target 'upgrade-futex, roles 6/1/1 on 2 CPUs: least share / mean' \
    "$(of sides 8 upgrade-futex '.fairness.per_thread_ops | min * length / add')" '>=' 0.25 x
beside reads 2 reads bravo pthread-rwlock 6
beside reads 2 reads upgrade-bravo pthread-rwlock 6
finish
