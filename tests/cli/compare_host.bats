#!/usr/bin/env bats
# How compare tells a change of the host from a change of the lock.
# shellcheck disable=SC2016 # jq has its own $
load helpers
load ../gate/helpers

# on_cores FILE CORE_NS SPEED [FILTER]: every lock's speed follows the square root of the cores'.
on_cores() {
    made_up "$1" "$3" "probe(\"core_ns\"; $2) |
        .cases[].throughput.repeats |= scale(5 / $2 | sqrt) | ${4:-.}"
}

@test "slower cores are not a slower lock, and do not hide one" {
    for core in 5 5.1 5.2 7.9 8; do on_cores "base$core.json" "$core" 1; done
    on_cores same.json 8.1 1
    on_cores slower.json 5 0.7
    run -0 lockbench compare base*.json same.json -o out.json
    contains "$output" 'due to the state of the host'
    holds out.json '.cases[0].checks[0] | (.change_percent | fabs) < 1 and .machine_percent < -10 and
        ((1 + .change_percent / 100) * (1 + .machine_percent / 100) - .new / .base | fabs) < 1e-6'
    [[ $(lockbench report out.json) == "$output" ]]
    run -1 lockbench compare base*.json slower.json -o out.json
    holds out.json '.cases[0].checks[0].change_percent | round == -30'
    # With no probe in the new run, the spread of the baselines hides the loss.
    made_up unprobed.json 0.7
    run -3 lockbench compare --strict base*.json unprobed.json
}

@test "faster cores alone make no regression, and another processor's probes are not used" {
    for core in 7.9 8 8.1; do on_cores "base$core.json" "$core" 1; done
    on_cores hidden.json 5 0.79
    run -3 lockbench compare --strict base*.json hidden.json
    on_cores other.json 32 1 '.host.cpu = "another"'
    run -1 lockbench compare base*.json other.json -o out.json
    holds out.json '[.cases[].checks[] | has("machine_percent")] | any | not'
}

@test "a run is judged against the baselines whose CPUs were as far apart" {
    for speed in 0.99 1 1.01; do made_up "far$speed.json" "$speed" 'probe("hop_ns"; 300)'; done
    made_up near.json 3 'probe("hop_ns"; 70)'
    made_up same.json 1.001 'probe("hop_ns"; 330)'
    made_up slower.json 0.7 'probe("hop_ns"; 330)'
    made_up ruined.json 0.01 'probe("hop_ns"; 330)'
    run -1 lockbench compare far*.json near.json slower.json -o out.json
    contains "$output" 'the baselines that were unlike the new run'
    contains "$output" '4 cases could use as few as 3 of the 4 baselines'
    holds out.json '[.cases[].baselines] | unique == [3]'
    run -3 lockbench compare --strict near.json same.json
    contains "$output" 'no baseline had them as far apart'
    run -3 lockbench compare --strict far*.json near.json
    run -1 lockbench compare near.json ruined.json
}

@test "a baseline with no probe, or too few repeats, does not stand in for one that is alike" {
    for speed in 2.99 3 3.01; do made_up "near$speed.json" "$speed" 'probe("hop_ns"; 70)'; done
    made_up unprobed.json 3.02
    made_up short.json 1 'probe("hop_ns"; 300) | .cases[] |= ((.throughput.repeats, .per_repeat[]) |= .[:3])'
    made_up same.json 1 'probe("hop_ns"; 300)'
    made_up ruined.json 0.01 'probe("hop_ns"; 300)'
    run -3 lockbench compare --strict near*.json unprobed.json same.json
    run -1 lockbench compare near*.json short.json ruined.json
}

@test "a slope through two baselines does not pass for a lack of noise" {
    made_up a.json 1 'probe("core_ns"; 5)'
    made_up b.json 0.9 'probe("core_ns"; 6)'
    made_up new.json 0.89 'probe("core_ns"; 5.45)'
    run -3 lockbench compare --strict a.json b.json new.json
}

@test "cores slower than any baseline's are named as the cause of a wide interval" {
    for speed in 0.99 1 1.01; do made_up "base$speed.json" "$speed" 'probe("core_ns"; 5.5)'; done
    made_up new.json 0.6 'probe("core_ns"; 8)'
    run -3 lockbench compare --strict base*.json new.json -o out.json
    contains "$output" 'the host was slower or faster than in the baselines'
    holds out.json '.cases[2].checks[2] | .base * (1 + .interval_percent[1] / 100) < 1.001'
}

# lent FILE SPEED LENT [FILTER]: of 18 repeats, the last LENT ran on shared cores. That halves any
# lock's speed, whatever the probe then reads.
lent() {
    made_up "$1" "$2" "probe(\"core_ns\"; 8) | probe(\"hop_ns\"; 60) | .cases[] |= (
        (.throughput.repeats, .per_repeat[]) |= . + . | .throughput.repeats[18 - $3:] |= scale(0.5) |
        .per_repeat.core_ns[18 - $3:] |= [range(length) | 10 + (. + $3) % 6]) | ${4:-.}"
}

@test "repeats on shared cores are left out, so they neither fail a lock nor hide a loss" {
    for count in 1 3 7 10 12; do lent "base$count.json" 1 "$count"; done
    lent same.json 1 13
    lent slower.json 0.85 9
    run -0 lockbench compare --strict base*.json same.json -o out.json
    holds out.json '.cases[0].checks[0] | (.change_percent | fabs) < 1 and .machine_percent < -20 and
        ((1 + .change_percent / 100) * (1 + .machine_percent / 100) - .new / .base | fabs) < 1e-6'
    run -1 lockbench compare base*.json slower.json -o out.json
    holds out.json '[.cases[].checks[0].change_percent | round] | unique == [-15]'
}

@test "a baseline with too few repeats like the new run's is left out, and the output says so" {
    for count in 1 2 3 14; do lent "base$count.json" 1 "$count"; done
    lent slower.json 0.7 1
    run -1 lockbench compare base*.json slower.json -o out.json
    contains "$output" 'the baselines that were unlike the new run'
    holds out.json '[.cases[].baselines] | unique == [3]'
}

@test "repeats are not matched where a figure is missing from them" {
    for count in 9 10 11; do lent "base$count.json" 1 "$count"; done
    lent new.json 1 12 '.cases[].per_repeat.p99_ns[:6] |= map(null)'
    run -0 lockbench compare base*.json new.json -o out.json
    holds out.json '[.cases[].checks[] | select(.metric == "p99") | .interval_percent[0]] | all'
}

@test "a slightly longer hop is not a slower lock" {
    at_hop() { made_up "$1" "$3" "probe(\"core_ns\"; 8) | probe(\"hop_ns\"; $2) |
        .cases[2, 3].throughput.repeats |= scale(60 / $2)"; }
    for hop in 56 58 62 68 72; do at_hop "base$hop.json" "$hop" 1; done
    at_hop same.json 70 1
    at_hop slower.json 64 0.85
    run -0 lockbench compare --strict base*.json same.json
    run -1 lockbench compare base*.json slower.json -o out.json
    [[ $(verdicts out.json) == 'regressed regressed regressed regressed' ]]
}

@test "a small step of the clock costs no baseline, and fails no strict threshold" {
    at_clock() { made_up "$1" "$3" "probe(\"core_ns\"; $2) | probe(\"hop_ns\"; 60) |
        .cases[] |= (.throughput.repeats |= scale(8 / $2) | (.throughput.repeats, .per_repeat[]) |= . + .)"; }
    for core in 7.5 8 8.5; do at_clock "base$core.json" "$core" 1; done
    at_clock slower.json 8 0.9
    run -1 lockbench compare base*.json slower.json -o out.json
    holds out.json '[.cases[].baselines] | unique == [3]'
    for speed in 0.999 1 1.001; do at_clock "steady$speed.json" 8 "$speed"; done
    at_clock same.json 8.18 1
    run -0 lockbench compare steady*.json same.json --threshold 1
}

@test "a slower lock fails even if the host made its run the fastest" {
    for count in 11 12 13; do lent "base$count.json" 1 "$count"; done
    lent slower.json 0.75 0
    run -1 lockbench compare base*.json slower.json -o out.json
    holds out.json '.cases[0].checks[0] | .new > .base and (.change_percent | round) == -25'
    contains "$output" 'due to the state of the host'
}

# crowded FILE SPEED TAKEN [FILTER]: in the last TAKEN of 18 repeats, other work had half the CPU time.
crowded() {
    lent "$1" "$2" 0 ".cases[] |= (.cpu.voluntary_switches = 0 |
        (.throughput.repeats, .per_repeat.cpus_busy)[18 - $3:] |= scale(0.5) |
        .caveats = if $3 > 9 then [\"disturbed\"] else [] end) | ${4:-.}"
}

@test "repeats that other work cut into are left out, so they neither fail a lock nor hide a loss" {
    for count in 1 3 7 10 12; do crowded "base$count.json" 1 "$count"; done
    crowded same.json 1 13
    crowded slower.json 0.85 13
    run -0 lockbench compare --strict base*.json same.json
    run -1 lockbench compare base*.json slower.json -o out.json
    [[ $(verdicts out.json) == 'regressed regressed regressed regressed' ]]
    holds out.json '[.cases[].checks[0].change_percent | round] | unique == [-15]'
}

@test "a lock that begins to sleep is judged on those repeats too" {
    for speed in 0.99 1 1.01; do crowded "base$speed.json" "$speed" 0; done
    crowded sleepy.json 1 13 '.cases[] |= (.cpu.voluntary_switches = 900 | .caveats = [])'
    run lockbench compare base*.json sleepy.json -o out.json
    holds out.json '[.cases[].checks[0].change_percent < -40] | unique == [true]'
}

@test "contending threads that were disturbed throughout get no verdict, but a lone one does" {
    for speed in 0.99 1 1.01; do crowded "base$speed.json" "$speed" 18; done
    crowded slower.json 0.5 18
    crowded faster.json 2 18
    run -1 lockbench compare base*.json slower.json -o out.json
    contains "$output" 'other work disturbed the new run'
    [[ $(verdicts out.json) == 'regressed regressed inconclusive inconclusive' ]]
    run -0 lockbench compare base*.json faster.json -o out.json
    [[ $(verdicts out.json) == 'improved improved inconclusive inconclusive' ]]
}

@test "disturbed baselines neither pass a slower lock nor hide it from the others" {
    for speed in 0.99 1 1.01; do
        crowded "quiet$speed.json" "$speed" 0
        crowded "busy$speed.json" "$speed" 18
    done
    crowded slower.json 0.7 0
    run -3 lockbench compare --strict busy*.json slower.json
    contains "$output" 'other work disturbed the baseline'
    run -1 lockbench compare quiet*.json busy1.json slower.json
}

@test "one baseline's stray sleep does not bring back the repeats that other work cut into" {
    for speed in 0.99 1 1.01; do crowded "base$speed.json" "$speed" 0; done
    crowded base-stray.json 1 0 '.cases[].cpu.voluntary_switches = 1'
    crowded slower.json 0.7 13
    run -1 lockbench compare base*.json slower.json
}

@test "CPU time that is slightly short, or not given, fails no lock" {
    for speed in 0.99 1 1.01; do crowded "base$speed.json" "$speed" 0; done
    crowded short.json 1 13 '.cases[] |= ((.throughput.repeats, .per_repeat.cpus_busy)[:5] |= scale(0.91))'
    crowded unknown.json 1 18 'del(.cases[].per_repeat.cpus_busy)'
    run -3 lockbench compare --strict base*.json short.json
    run -3 lockbench compare --strict base*.json unknown.json
}

@test "a loss in the repeats that were left out is no pass" {
    slow='.cases[].per_repeat.core_ns[5:] |= map(16)'
    for speed in 0.99 0.995 1.005 1.01; do lent "base$speed.json" "$speed" 0 "$slow"; done
    lent base-fast.json 1 0
    lent new.json 1 0 "$slow | .cases[].throughput.repeats[5:] |= scale(0.3)"
    run -3 lockbench compare --strict base*.json new.json
    contains "$output" 'only one state of the host'
}

@test "the first baseline with probes does not displace those without" {
    for speed in 0.99 0.995 1.005 1.01; do made_up "base$speed.json" "$speed"; done
    lent base-probed.json 1 0
    lent slower.json 0.86 0
    run -1 lockbench compare base*.json slower.json -o out.json
    holds out.json '[.cases[].baselines] | unique == [5]'
}

@test "a first repeat that loses its CPU does not have the whole run timed too often" {
    plant plain.so
    plant napping.so -DNAP_AT=2000000
    for lock in plain napping; do
        lockbench run --plugin "./$lock.so" -l mylock -t 1 --mix 0/0/100 -r 1 -d 600ms --warmup 1ms \
            -q -o "$lock.json"
    done
    holds napping.json ".cases[0].sample_one_in * 8 > $(jq '.cases[0].sample_one_in' plain.json)"
}
