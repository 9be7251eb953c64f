#!/usr/bin/env bats
load helpers
load report

# Each SVG file is well-formed and names the host.
check_pictures() {
    for picture in "$1"/*.svg; do
        grep -qF -- "$2" "$picture"
    done
    if command -v xmllint >/dev/null; then
        xmllint --noout "$1"/*.svg
    fi
}

@test "every kind of chart is drawn, without a complaint from gnuplot" {
    needs_gnuplot
    make_up numa >numa.json
    make_up sweep 12 2 >sweep.json
    make_up latency >latency.json
    {
        lockbench plot numa.json latency.json -o charts
        lockbench plot sweep.json -o charts
    } >listed 2>complaints
    [[ ! -s complaints ]]
    diff <(sort listed) <(printf '%s\n' charts/* | sort)
    for name in {ranking,throughput,latency,histogram,fairness,cohort,locality}-numa \
        pass-limit-limits rate-open cpu-latency mix-cache winners-cache; do
        [[ -s charts/$name.svg ]]
    done
    check_pictures charts "made-up: no real CPU"
    grep -q "domain boundary" charts/cohort-numa.svg
    for lock in $(jq -r '[.cases[].lock] | unique[]' sweep.json); do
        grep -q ">$lock<" charts/mix-cache.svg
    done
}

@test "scripts/plot works by itself, also for PNG and PDF" {
    needs_gnuplot
    edited '.cases |= .[:1]' >r.json
    "$SRCDIR/scripts/plot" r.json "a folder" png
    "$SRCDIR/scripts/plot" r.json "a folder" pdf
    [[ $(head -c 4 "a folder/throughput-numa.png" | tail -c 3) == PNG ]]
    [[ $(head -c 4 "a folder/throughput-numa.pdf") == %PDF ]]
}

@test "hostile names stay text, and out of file names" {
    needs_gnuplot
    hostile >r.json
    mkdir -p scratch out/deep
    TMPDIR=$PWD/scratch lockbench plot r.json -o out/deep/charts 2>complaints
    [[ ! -s complaints && -z $(find . -name pwned) && -z $(ls -A scratch) ]]
    [[ -z $(find out -type f ! -regex 'out/deep/charts/[a-z0-9-]*\.svg') ]]
    # shellcheck disable=SC2016
    check_pictures out/deep/charts '`touch pwned` $(touch pwned)'
    for name in '"; system("touch pwned"); "' '&lt;script>alert(1)' "a_b^c@d{e}\\" '%s%n'; do
        grep -qF "$name" out/deep/charts/ranking-*.svg
    done
}

@test "several hosts are charted side by side, and a folder as a trend" {
    needs_gnuplot
    mkdir runs
    edited '.cases |= .[:1] | .host.name = "db1"' >runs/1.json
    jq '.host.name = "db2"' runs/1.json >runs/2.json
    lockbench plot runs/*.json -o hosts
    grep -q '>db1<' hosts/side-by-side-numa.svg
    grep -q '>db2<' hosts/side-by-side-numa.svg
    [[ -s hosts/2-db2-throughput-numa.svg ]]
    contains "$(lockbench plot runs -o trend)" "trend/trend-throughput"
}

@test "a large sweep gets a bounded number of charts" {
    needs_gnuplot
    edited '.cases = [.cases[0] | .workload = "w\(range(10))"]' >r.json
    run -0 lockbench plot r.json -o some
    contains "$output" "--all draws them too"
    [[ -s some/throughput-w7.svg && ! -e some/throughput-w8.svg ]]
    contains "$(lockbench plot r.json -o all --all)" throughput-w9.svg
}

@test "what cannot be drawn is refused with its cure" {
    edited . >r.json
    edited '.cases[] += {status: "crashed"}' >crashed.json
    refused "needs -o DIR" plot r.json
    refused '"gif" is not one of' plot r.json -o charts --format gif
    refused "cannot make this folder" plot r.json -o r.json/charts
    refused "nothing to chart" plot crashed.json -o charts
    run -2 without_gnuplot plot r.json -o charts
    contains "$output" "gnuplot is not installed; install"
}
