#!/bin/sh
# How often ab and compare raise a false alarm, and how often they catch a slower lock.
#
#   GATE_TRIALS     trials of ab for each rate (default 100); with the neighbour, half as many
#   GATE_POOL       separate runs a side, from which compare's trials are drawn (default 30)
#   GATE_REPEATS    of 5 ms in each of those runs (default 150)
#   GATE_SCENARIOS  any of: one two (threads on a mutex), spin (two on a ticket lock), p99
#   GATE_MACHINES   any of: quiet busy
#   GATE_COMMANDS   any of: ab compare
set -eu
# shellcheck source=bench/lib.sh
. "$SRCDIR/bench/lib.sh"
cd "$scratch"

trials=${GATE_TRIALS:-100}
pool=${GATE_POOL:-30}
repeats=${GATE_REPEATS:-150}
machines=${GATE_MACHINES:-quiet busy}
commands=${GATE_COMMANDS:-ab compare}
draws=200

# build NAME [-DMACRO=VALUE...]
build() {
    plugin=$1.so
    shift
    $CC -O2 -shared -fPIC -I"$BUILDDIR/include" -DSPIN="$spin" "$@" \
        "$SRCDIR/tests/gate/planted.c" -o "$plugin"
}

# The scenario's one case has nothing but the lock in it, which is the noisiest kind.
measure() {
    "$LOCKBENCH" "$@" -q -t "$threads" --mix 0/0/100 2>messages
}

# alarm COMMAND...: 1 if the gate fails, 0 if it does not.
alarm() {
    status=0
    "$@" || status=$?
    [ "$status" -le 1 ] || { cat messages >&2 && exit 2; }
    echo "$status"
}

# change NEW METRIC THRESHOLD BUDGET: in percent. Near the threshold, ab spends its whole budget.
change() {
    alarm measure ab base.so "$1.so" --budget "$4" -o change.json \
        --save-base change-base.json --save-new change-new.json \
        --threshold "throughput=off,p99=off,fairness=off" --threshold "$2=$3%" >/dev/null
    jq '.cases[0].checks[0].change_percent' change.json
}

# loss NEW PERCENT BUDGET: of throughput, over the rounds with the fastest cores. A shared core hides
# some of the planted work, so a lock that was sized on one would later lose more than it should.
loss() {
    change "$1" throughput "$2" "$3" >/dev/null
    jq -s 'map(.cases[0] | .throughput.repeats, .per_repeat.core_ns) | transpose |
        map(select(all(. > 0)) | {core: ([.[1], .[3]] | max), loss: (100 - 100 * .[2] / .[0])}) |
        (map(.core) | sort | .[:10] | last) as $fast | map(select(.core < 1.03 * $fast).loss) |
        sort | .[length / 2 | floor]' change-base.json change-new.json
}

# bisect NAME PERCENT: builds a lock that loses about so much throughput.
bisect() {
    low=16 high=2048
    for budget in 300ms 500ms 1s 2s 2s 2s none; do
        work=$(awk "BEGIN { printf \"%d\", sqrt($low * $high) }")
        build "$1" -DWORK="$work"
        [ "$budget" != none ] || break
        if awk "BEGIN { exit !($(loss "$1" "$2" "$budget") < $2) }"; then
            low=$work
        else
            high=$work
        fi
    done
}

# calibrate NAME PERCENT: the host can mislead a bisection, and a slower lock would flatter the gate.
calibrate() {
    for _ in 1 2 3; do
        bisect "$1" "$2"
        found=$(loss "$1" "$2" 3s)
        error=$(awk "BEGIN { print sqrt(($found - $2) ^ 2) }")
        awk "BEGIN { exit !($error > $2 / 6) }" || break
    done
    target "$scenario: the lock meant to be $2% slower is off by" "$error" '<=' \
        "$(awk "BEGIN { print $2 / 6 }")" pt
}

# Both p99 locks stall for the same time in all: one half as often, and so for twice as long.
prepare() {
    threads=1 spin=0
    [ "$scenario" != spin ] || spin=1
    if [ "$scenario" = p99 ]; then
        build base -DSTALL_EVERY=20 -DSTALL_STEPS=400
        build ab -DSTALL_EVERY=40 -DSTALL_STEPS=830
        cp ab.so compare.so
        figure "p99: the lock with the longer tail changes p99 by" "$(change ab p99 100 1s)" %
        figure "p99: and throughput by" "$(change ab throughput 0 1s)" %
    else
        [ "$scenario" = one ] || threads=2
        build base
        for command in $commands; do
            calibrate "$command" "$([ "$command" = ab ] && echo 15 || echo 30)"
        done
    fi
    cp base.so same.so
}

# rate WHAT HITS TRIALS INDEPENDENT [RELATION LIMIT]: per 100, with the 95% interval of Wilson (1927)
# for so many independent trials.
rate() {
    share=$(awk "BEGIN { print 100 * $2 / $3 }")
    what=$(awk -v what="$scenario, $machine: $1" -v p="$share" -v n="$4" -v of="$2/$3" 'BEGIN {
        p /= 100; z = 1.96; middle = p + z * z / (2 * n); scale = 100 / (1 + z * z / n)
        half = z * sqrt(p * (1 - p) / n + z * z / (4 * n * n))
        printf "%s %s (%.0f-%.0f%%)", what, of, scale * (middle - half) + 1e-9, scale * (middle + half)
    }')
    if [ $# -gt 4 ]; then target "$what" "$share" "$5" "$6" %; else figure "$what" "$share" %; fi
}

# With the neighbour a verdict may become inconclusive, so catches have a target only without it.
caught() {
    if [ "$machine" = quiet ]; then rate "$1" "$2" "$3" "$4" '>=' "$5"; else rate "$1" "$2" "$3" "$4"; fi
}

# ab_alarms NEW TRIALS
ab_alarms() {
    count=0
    for seed in $(seq "$2"); do
        count=$((count + $(alarm measure ab base.so "$1.so" --budget 2s --seed "$seed")))
    done
    echo "$count"
}

bench_ab() {
    same=$trials slower=$trials
    [ "$machine" = quiet ] || same=$(((trials + 1) / 2)) slower=$(((trials + 4) / 5))
    hits=$(ab_alarms same "$same")
    rate "ab false alarms" "$hits" "$same" "$same" '<=' 1
    hits=$(ab_alarms ab "$slower")
    caught "ab catches" "$hits" "$slower" "$slower" 95
}

compare() {
    "$LOCKBENCH" compare -q "$@" 2>messages
}

# compare_alarms SIDE: the new run is from that side's pool, and never one of the five baselines.
compare_alarms() {
    awk -v pool="$pool" -v draws="$draws" -v side="$1" 'BEGIN {
        srand(1)
        for (draw = 0; draw < draws; draw++) {
            split("", taken)
            for (i = 1; i <= 6; i++) {
                do run = int(rand() * pool) + 1; while (run in taken)
                taken[run]
                printf "%s-%d.json%s", i < 6 ? "base" : side, run, i < 6 ? " " : "\n"
            }
        }
    }' | while read -r a b c d e new; do
        alarm compare "$a" "$b" "$c" "$d" "$e" "$new"
    done | awk -v draws="$draws" '{ sum += $1 } END { print sum; exit NR != draws }'
}

# What the host did meanwhile, and what the slower lock lost under those conditions.
describe_pool() {
    for run in $(seq "$pool"); do cat "base-$run.json" "compare-$run.json"; done |
        jq -rs '
        def median: map(values) | sort | .[length / 2 | floor];
        def span($key): map(.per_repeat[$key] | median | values) |
            if length > 0 then "\(min) to \(max)" else "none" end;
        map(.cases[0]) | map(.throughput.ops_per_s) as $rates |
        ([range(0; length; 2) | 100 * $rates[. + 1] / ([$rates[.], 1] | max) - 100] | median) as $change |
        "\(0 - $change | round) core_ns \(span("core_ns")), hop_ns \(span("hop_ns"))"' >summary
    read -r lost probes <summary
    echo "$scenario, $machine: in the pool, $probes"
    if [ "$machine" = quiet ]; then
        target "$scenario, $machine: in the pool, throughput fell by" "$lost" '<=' 35 %
    else
        figure "$scenario, $machine: in the pool, throughput fell by" "$lost" %
    fi
}

# The runs have many short repeats, as in the recipe of lockbench-gate(7).
bench_compare() {
    for run in $(seq "$pool"); do
        for side in base compare; do
            measure run --plugin "./$side.so" -l mylock -r "$repeats" -d 5ms --warmup 1ms \
                --seed "$run" -o "$side-$run.json"
        done
    done
    describe_pool
    hits=$(compare_alarms base)
    rate "compare false alarms" "$hits" "$draws" "$pool" '<=' 5
    hits=$(compare_alarms compare)
    caught "compare catches" "$hits" "$draws" "$pool" 90
    hits=0
    for run in $(seq 2 "$pool"); do
        hits=$((hits + $(alarm compare "base-$((run - 1)).json" "base-$run.json")))
    done
    rate "one baseline, false alarms" "$hits" $((pool - 1)) $((pool - 1)) '<=' 5
}

# On each CPU, bursts of work of changing length. They end with the file "busy", or with this script.
start_neighbour() {
    : >busy
    for cpu in $(seq "$(nproc)"); do
        (
            turn=$cpu
            while [ -e busy ] && kill -0 $$ 2>/dev/null; do
                turn=$(((turn * 5 + 3) % 16))
                timeout "0.$((turn % 8 + 1))" sh -c 'while :; do :; done' || :
                sleep "0.0$((turn % 10))"
            done
        ) &
    done
}

stop_neighbour() {
    rm -f busy
    wait
}

[ "$pool" -ge 6 ] || { echo "GATE_POOL must be at least 6" >&2 && exit 2; }
for scenario in ${GATE_SCENARIOS:-one two spin p99}; do
    prepare
    for machine in $machines; do
        [ "$machine" = quiet ] || start_neighbour
        for command in $commands; do
            "bench_$command"
        done
        stop_neighbour
    done
done
finish
