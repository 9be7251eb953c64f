#!/usr/bin/env bats
# The kinds of workload that measure the primitives.
load helpers

# measure KIND OPTION...: one short repeat, into out.json.
measure() {
    lockbench run --kind "$@" --wait yield -d 30ms --warmup 1ms -r 1 -q -o out.json
}

all_ok() {
    holds out.json '(.cases | length > 0) and all(.cases[]; .status == "ok")'
}

# caught KIND OPTION...: the kind's check marks the broken subject. The long hold lets one thread
# catch another inside even on one CPU. A broken lock may lose a wake-up first, so a hang is retried.
caught() {
    for _ in 1 2 3 4 5; do
        run -1 lockbench run --kind "$@" -l broken -t 2 --hold 5ms -d 3s -r 1 -q -o out.json
        [[ $(jq -r '.cases[0].status' out.json) == hung ]] || break
    done
    holds out.json '.cases[0].status == "violated"'
}

@test "each kind has a shipped workload that runs" {
    for kind in try timed convert multi ping-pong queue; do
        lockbench run "$kind" -l upgrade-futex -t 2 -d 5ms -r 1 -q -o out.json
        all_ok
        holds out.json "all(.cases[]; .params.kind == \"$kind\")"
    done
    for kind in barrier once; do
        lockbench run "$kind" -t 2 --wait yield -d 5ms -r 1 -q -o out.json
        all_ok
        holds out.json '[.cases[].lock] | any(startswith("pthread-")) and all(. != "broken")'
    done
}

@test "alone, every attempt succeeds" {
    for kind in try timed; do
        lockbench run --kind "$kind" -l upgrade-futex -t 1 --mix 40/30/30 -d 50ms -r 5 -q -o out.json
        holds out.json '.cases[0].attempts | keys == ["promote", "read", "upgrade", "write"]
            and all(.[]; .tried > 0 and .tried == .succeeded)'
    done
}

@test "attempts on a busy lock fail, and only successes count as operations" {
    for kind in try timed; do
        lockbench run --kind "$kind" -l futex -t 3 --mix 0/0/100 --hold 5ms --patience 1us \
            -d 100ms -r 4 -q -o out.json
        holds out.json '.cases[0] | .attempts.write.succeeded == .ops.write.count
            and .attempts.write.tried > .ops.write.count'
    done
}

@test "a lock without the form or the conversion is skipped with the reason" {
    measure timed -l ticket -t 1 --mix 0/0/100 || true
    holds out.json '.cases[0] | .status == "skipped" and (.reason | test("no timed form"))'
    measure convert -l pthread-rwlock -t 1 --mix 0/0/100 || true
    holds out.json '.cases[0] | .status == "skipped" and (.reason | test("unique to shared"))'
    measure queue -l futex -t 1 || true
    holds out.json '.cases[0] | .status == "skipped" and (.reason | test("two threads"))'
}

@test "convert counts shared-to-upgrade attempts, and a plain mutex makes none" {
    measure convert -l upgrade-futex,upgrade-gate,futex -t 3 --mix 20/50/30 --promote 50
    all_ok
    holds out.json 'all(.cases[]; (.attempts.shared_to_upgrade.tried // 0)
        == if .lock == "futex" then 0 else .ops.upgrade.count // 0 end)'
}

@test "multi takes every lock at once in mixed modes without deadlock" {
    measure multi -l upgrade-futex,spin-rw,mcs -t 3 --instances 4 --take 4 --choice zipf \
        --mix 30/30/40
    all_ok
    holds out.json 'all(.cases[]; (.handoffs | .same_thread + .same_domain + .cross_domain + 0)
        == .ops.write.count + .ops.upgrade.count + 0)'
}

@test "ping-pong gives every thread the same number of turns" {
    measure ping-pong -l futex,mcs -t 3
    all_ok
    holds out.json 'all(.cases[]; .fairness.per_thread_ops | max - min <= 2)'
}

@test "a queue's producers stay within its capacity of its consumers" {
    measure queue -l futex,ticket -t 2,5 --capacity 3
    all_ok
    holds out.json 'all(.cases[]; .fairness.per_thread_ops | to_entries
        | map(if .key % 2 == 0 then .value else -.value end) | add | fabs <= 5)'
}

@test "a barrier keeps its threads in step, and they all stop" {
    measure barrier -t 1,3
    all_ok
    holds out.json 'all(.cases[]; .fairness.per_thread_ops | max - min <= 2)'
}

@test "once runs one initialiser for each object" {
    measure once -t 1,3 --mix 0/0/100
    all_ok
    holds out.json 'all(.cases[]; (.attempts.first_call.succeeded // 0) == (.ops.write.count // 0)
        and (.threads > 1 or .ops.read == null))'
    measure once -t 2 --mix 100/0/0
    holds out.json 'all(.cases[]; .ops.write == null)'
}

@test "every kind catches the broken subject" {
    caught try --mix 0/0/100
    caught timed --mix 0/0/100
    caught convert --mix 0/0/100
    caught multi --mix 0/0/100 --instances 2
    caught ping-pong
    caught queue
    caught barrier
    caught once --mix 0/0/100
}

@test "convert catches a downgrade that lets go of the lock" {
    # $CC may be several words.
    # shellcheck disable=SC2086
    $CC -shared -fPIC -I"$BUILDDIR/include" "$SRCDIR/tests/cli/kinds_plugin.c" -o kinds.so
    run -1 lockbench run --kind convert --plugin ./kinds.so -l leaky-downgrade -t 2 --mix 0/0/100 \
        -d 5s -r 1 -q -o out.json
    holds out.json '.cases[0] | .status == "violated" and (.reason | test("during a downgrade"))'
}

@test "settings that make no sense for a kind are refused" {
    refused "raise it or lower --take" run --kind multi --instances 2 --take 3
    refused "leave out --instances" run --kind queue --instances 2
    refused "leave out --rate" run --kind barrier --rate 1000
    refused "instead of --roles" run --kind once --roles 1/0/1
    refused '"ping-pong"' run --kind pingpong
}
