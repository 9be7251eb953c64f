#!/usr/bin/env bash
# The profiler's targets: what it costs, and how faithfully a replay follows the program.
# Profiled and native runs alternate, and each figure is the median over the pairs.
# Usage: profile.sh [pair|memcached|start|pigz|zstd|replay]...
set -euo pipefail
export LC_ALL=C
# shellcheck source=bench/lib.sh
source "$SRCDIR/bench/lib.sh"
# shellcheck source=tests/profile/memcached.bash
source "$SRCDIR/tests/profile/memcached.bash"

subject=$BUILDDIR/bench/profile_subject
profiled=("$LOCKBENCH" profile -q -o p.json --)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$scratch"' EXIT
cd "$scratch"

median() {
    sort -g | awk '{ v[NR] = $1 } END { if (NR) print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'
}

# The median ratio in a file of one pair to a line.
ratio() {
    awk '{ print $1 / $2 }' "$1" | median
}

# within WHAT PERCENT FILE
within() {
    target "$1" "$(ratio "$3" | awk '{ print 100 * ($1 > 1 ? $1 - 1 : 1 - $1) }')" '<=' "$2" %
}

# pairs COUNT MEASURE: prints "profiled native" figures, taken in alternating order.
pairs() {
    local i with without
    for ((i = 0; i < $1; i++)); do
        if ((i % 2)); then
            with=$("$2" profiled)
            without=$("$2" native)
        else
            without=$("$2" native)
            with=$("$2" profiled)
        fi
        echo "$with $without"
    done
}

# Runs the array `program`, natively or profiled.
launch() {
    if [[ $1 == profiled ]]; then "${profiled[@]}" "${program[@]}"; else "${program[@]}"; fi
}

# All of it, so the profiler's start and its report count too.
wall_time() {
    local start=${EPOCHREALTIME/./}
    launch "$1" >/dev/null || return
    echo $((${EPOCHREALTIME/./} - start))
}

request_time() {
    "$BUILDDIR/tests/profile/memcached_load" "${ports[$1]}" 120
}

bench_pair() {
    program=("$subject" pair)
    pairs 11 launch >ratios
    target "uncontended mutex pair, profiled over native" "$(ratio ratios)" '<=' 2 x
}

# Several pairs of servers, because one process can be faster than the next for its whole life.
bench_memcached() {
    local -A ports
    local round native server port
    for ((round = 0; round < 6; round++)); do
        start_memcached
        ports[native]=$port native=$server
        start_memcached "${profiled[@]}"
        ports[profiled]=$port
        pairs 16 request_time
        kill "$native" "$server"
        wait "$native" "$server"
    done >ratios
    target "memcached request, profiled over native" "$(ratio ratios)" '<=' 1.03 x
}

# compressor NUMBERS COMMAND...
compressor() {
    seq "$1" >numbers
    program=("${@:2}" -c numbers numbers numbers)
    pairs 11 wall_time >ratios
    target "${*:2}, profiled over native" "$(ratio ratios)" '<=' 1.03 x
}

bench_start() {
    program=(pigz -c "$SRCDIR/configure.ac")
    figure "time added to any run, by starting and reporting" \
        "$(pairs 11 wall_time | awk '{ print ($1 - $2) / 1000 }' | median)" ms
}

bench_pigz() {
    compressor 7500000 pigz -p 2
}

bench_zstd() {
    compressor 36000000 zstd -T2 -5
}

# The mean in nanoseconds of a time in w.json, such as "uniform:900ns-2us".
emitted_ns() {
    jq -r ".\"$1-$2\" // .$1" w.json | awk -F '[:-]' '
        function ns(t) { return t * (t ~ /ms/ ? 1e6 : t ~ /us/ ? 1e3 : 1) }
        { print NF == 3 ? (ns($2) + ns($3)) / 2 : ns($NF) }'
}

# replay READ_PERCENT HOLD_NS THINK_NS
replay() {
    local i kind=write name="mutex, hold $2ns, think $3ns"
    local loop=("$subject" loop 2 "$@")
    (($1 == 0)) || kind=read name="rwlock, hold $2ns, think $3ns"
    rm -f hold think mix rate
    for ((i = 0; i < 5; i++)); do
        "$LOCKBENCH" profile -q -o p.json --emit-workload w.json -- "${loop[@]}" >/dev/null 2>notes
        echo "$(emitted_ns hold $kind) $2" >>hold
        echo "$(emitted_ns think $kind) $3" >>think
        echo "$(jq -r '.mix | split("/")[2]' w.json) $((100 - $1))" >>mix
        (($1 == 0)) || continue
        "$LOCKBENCH" run w.json -q -l pthread-mutex -r 5 -o result.json
        echo "$(jq '.cases[0].throughput.ops_per_s' result.json) $("${loop[@]}")" >>rate
    done
    within "$name: error of emitted hold" 15 hold
    within "$name: error of emitted think" 15 think
    if (($1 == 0)); then
        within "$name: error of replayed rate" 25 rate
    else
        within "$name: error of emitted writes" 15 mix
    fi
}

bench_replay() {
    replay 0 200 1000
    replay 0 1000 1000
    replay 0 5000 20000
    replay 90 1000 2000
}

(($# > 0)) || set -- pair memcached start pigz zstd replay
for part; do
    case $part in
    pair) bench_pair ;;
    memcached) bench_memcached ;;
    start) bench_start ;;
    pigz) bench_pigz ;;
    zstd) bench_zstd ;;
    replay) bench_replay ;;
    *) echo "profile.sh: no part named $part" >&2 && exit 2 ;;
    esac
done
finish
