load helpers

# with_version N FORMAT: that format's first fixture, as FORMAT.json.
with_version() {
    jq ".version = $1" "$SRCDIR/tests/fixtures/$2-1.json" >"$2.json"
}

@test "every kept result, comparison, profile and topology opens" {
    for pair in result:ticket comparison:ticket profile:mutex topology:example; do
        for fixture in "$SRCDIR/tests/fixtures/${pair%:*}"-*.json; do
            run -0 lockbench report "$fixture"
            contains "$output" "${pair#*:}"
        done
    done
}

@test "a kept result gives the figures that it gave when it was made" {
    figures='[(.results[0].cases[] | [.lock, .ops_per_s, .p50_ns, .p99_ns, .jain])]'
    kept=$(jq -c "$figures" "$SRCDIR/tests/fixtures/report-1.json")
    contains "$kept" ticket
    [[ $(lockbench report "$SRCDIR/tests/fixtures/result-1.json" -f json | jq -c "$figures") == "$kept" ]]
}

@test "every kept workload and thresholds file opens" {
    for fixture in "$SRCDIR"/tests/fixtures/workload-*.json; do
        lockbench run --dry-run "$fixture"
    done
    result=$SRCDIR/tests/fixtures/result-1.json
    cp "$result" again.json
    for fixture in "$SRCDIR"/tests/fixtures/thresholds-*.json; do
        lockbench compare --thresholds "$fixture" "$result" again.json
    done
}

@test "a newer version of each format is refused by name" {
    for format in result comparison profile topology; do
        with_version 99 $format
        refused "lockbench-$format version 99 is newer" report $format.json
    done
    with_version 99 workload
    refused 'lockbench-workload version 99 is newer' run --dry-run workload.json
    with_version 99 thresholds
    with_version 1 result
    refused 'lockbench-thresholds version 99 is newer' compare --thresholds thresholds.json \
        "$SRCDIR/tests/fixtures/result-1.json" result.json
}
