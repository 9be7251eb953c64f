#!/usr/bin/env bats
# What profile records of programs whose use of locks is known.
# shellcheck disable=SC2154 # bats sets $stderr
load helpers
load ../profile/helpers

@test "planted contention is counted exactly, ranked first and placed" {
    needs_names
    run -0 --separate-stderr lockbench profile -o p.json --folded waits.txt -- "$PLANTED" contention
    [[ -z $output ]]
    contains "$stderr" "Threads waited longest for hot"
    holds p.json '.format == "lockbench-profile" and .version == 1'
    holds p.json '[.locks[] | [.name, .acquisitions, .contended, .threads]] ==
        [["hot", 100010, 5, 6], ["quiet", 300000, 0, 1]]'
    lock_holds hot '.total_wait_ns >= 25e6 and .ops.write.wait_ns.samples == 5'
    lock_holds hot '[.waiters[].site | test("^victim \\(counted.c:[0-9]+\\)$")] == [true]'
    lock_holds hot '[.blockers[] | select(.site | test("^hog ")) | .total_ns] | add >= 25e6'
    lock_holds hot '.per_thread[0] | .name == "victim" and .contended == 1'
    lock_holds quiet '.ops.write.hold_ns | .timed < 30000 and .samples > 298000 and .samples <= 300000'
    lock_holds quiet '.holders[0].stack | any(test("^main "))'
    grep -Eq ';victim \(counted.c:[0-9]+\);\[hot\] [0-9]{8,}$' waits.txt
}

@test "racing threads lose no count on any kind of lock" {
    profile race
    holds p.json '[.locks[] | [.kind, .acquisitions, .threads]] | sort ==
        [["mutex", 40000, 4], ["mutex", 40000, 4], ["rwlock", 40000, 4], ["spinlock", 40000, 4]]'
    holds p.json '.locks[] | select(.kind == "rwlock") | .ops.read.acquisitions == 36000'
    holds p.json 'all(.locks[].ops[]; .contended == (.wait_ns.samples // 0))'
    holds p.json '[.locks[].total_wait_ns] | . == (sort | reverse)'
}

@test "try, timed and clock forms are seen, and failures are not acquisitions" {
    profile forms
    holds p.json '[.locks[] | [.kind, .acquisitions, .contended, .failed_tries, .timeouts]] | sort ==
        [["mutex", 2, 0, 1, 1], ["mutex", 3, 0, 1, 2], ["rwlock", 6, 0, 2, 4], ["spinlock", 1, 0, 1, 0]]'
}

@test "a condition wait is neither holding nor contention" {
    profile conditions
    holds p.json '[.locks[] | [.acquisitions, .contended, .total_wait_ns, .condition_waits]] ==
        [[2, 0, 0, 2], [1, 0, 0, 1]]'
    holds p.json 'all(.locks[]; .ops.write.hold_ns.max < .condition_wait_ns / 2)'
    holds p.json '.locks[0] | .ops.write.think_ns.max >= .condition_wait_ns - 1000'
}

@test "init and destroy tell apart locks at one address" {
    profile reuse
    holds p.json '[.locks[] | [.acquisitions, .instances, .made_at != null]] ==
        [[3000, 3, true], [600, 3, true], [3, 3, false]]'
    needs_names
    holds p.json '[.locks[].name | split(" ")[0]] == ["make_first", "make_second", "take_unmade"]'
}

@test "--depth tells apart the callers of a wrapper" {
    profile wrapper
    holds p.json '[.locks[] | [.acquisitions, .threads]] == [[1000, 1]]'
    profile wrapper --depth 2
    holds p.json '[.locks[] | [.acquisitions, .instances]] == [[700, 100], [300, 100]]'
    needs_names
    holds p.json '.locks[1].name | test("^make_first .* < right ")'
}

@test "C++ locks are named by the program's own code" {
    needs_names
    command -v "${CXX%% *}" || skip "needs a C++ compiler"
    $CXX -std=c++17 -g -O0 -pthread "$SRCDIR/tests/profile/standard_locks.cpp" -o shop
    lockbench profile -q -o p.json -- ./shop
    lock_holds 'shop::Till::sell (standard_locks.cpp:' '.acquisitions == 500'
    lock_holds 'shop::Till::idle (' '.condition_waits == 1'
    lock_holds 'shop::catalog' '[.ops.read.acquisitions, .ops.write.acquisitions] == [30, 1]'
}

@test "a stripped program gives module and offset, and no debuginfod server is asked" {
    strip -o bare "$PLANTED"
    DEBUGINFOD_URLS="file://$PWD" DEBUGINFOD_CACHE_PATH=$PWD/cache \
        lockbench profile -q -o p.json -- ./bare contention
    local address
    address=$(nm "$PLANTED" | sed -n 's/^0*\(.*\) . hot$/\1/p')
    lock_holds "bare+0x$address" '.contended == 5 and (.waiters[0].site | test("^bare\\+0x"))'
    [[ ! -e cache ]]
}

@test "a separate debug file gives names, unless it is another build's" {
    needs_names
    objcopy --only-keep-debug "$PLANTED" app.debug
    objcopy --strip-all --add-gnu-debuglink=app.debug "$PLANTED" app
    lockbench profile -q -o p.json -- ./app thousand
    lock_holds plain '.holders[0].site | test("harm.c")'
    cp /bin/sh app.debug
    DEBUGINFOD_URLS="file://$PWD" DEBUGINFOD_CACHE_PATH=$PWD/cache \
        lockbench profile -q -o p.json -- ./app thousand
    lock_holds app+0x '.acquisitions == 1000'
    [[ ! -e cache ]]
}

@test "a program that was replaced while it ran lends no wrong names" {
    cp "$PLANTED" app
    run -0 lockbench profile -o p.json -- sh -c './app thousand && cp /bin/sh new && mv new app'
    contains "$output" "app was changed or removed"
    lock_holds 'app+0x' '.acquisitions == 1000'
}

@test "a million locks are one row, and those past the limit are counted aloud" {
    profile million
    holds p.json '[.locks[] | [.instances, .acquisitions]] == [[1000000, 1000000]]'
    holds p.json '.dropped | all(. == 0)'
    run -0 profile too-many
    holds p.json '.dropped.acquisitions > 0 and .dropped.acquisitions + .locks[0].acquisitions == 2200000'
    contains "$output" "dropped $(jq .dropped.acquisitions p.json) acquisitions"
}

@test "a huge global array loses no count, and its profile can be read" {
    profile globals
    holds p.json '[.locks[].acquisitions] | add == 10000'
    lockbench profile -q --from p.json
}

@test "thousands of short threads share the memory of a few" {
    profile threads
    holds p.json '.locks[0] | .acquisitions == 5000 and .threads == 5000 and .busy_threads <= 10'
    holds p.json '.dropped | all(. == 0)'
}

@test "an emitted workload has the lock's threads and mix, and run takes it" {
    profile race
    local rank
    rank=$(jq '[.locks[].kind] | index("rwlock") + 1' p.json)
    run -0 lockbench profile --from p.json --lock "$rank" --emit-workload w.json
    contains "$output" "cache footprint"
    holds w.json '.mix == "90/0/10" and .threads >= 1 and .threads <= 4'
    lockbench run w.json -q -l pthread-rwlock -r 1 -o result.json
    holds result.json '[.cases[].status] == ["ok"]'
    refused 'no lock matches "9"' profile --from p.json --lock 9 --emit-workload w.json
}

@test "report and plot read a profile" {
    profile contention
    local name format
    name=$(jq -r '.locks[0].name' p.json)
    for format in table csv markdown html folded; do
        run -0 lockbench report p.json --format "$format"
        contains "$output" "${name#*+}"
    done
    lockbench plot p.json -o charts
    grep -q 'total wait' charts/profile-wait.svg
    grep -q 'think' charts/profile-times.svg
}

@test "bad usage is refused before the program runs" {
    refused "needs a command" profile
    refused "missing/p.json" profile -o missing/p.json -- touch ran
    refused "missing/w.json" profile -o p.json --emit-workload missing/w.json -- touch ran
    refused "named twice" profile -o p.json --emit-workload p.json -- touch ran
    cp "$PLANTED" app
    refused "app" profile -o app -- ./app thousand
    refused "--depth" profile --depth 0 -- touch ran
    refused "--emit-workload" profile --lock 2 -- touch ran
    [[ ! -e ran ]]
    run -127 lockbench profile -o p.json -- ./absent
    contains "$output" "cannot run ./absent"
    [[ ! -e p.json ]]
}
