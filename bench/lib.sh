# shellcheck shell=sh
# Shared by the benchmarks: a scratch folder, and one line for each target.

missed=0
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# target WHAT MEASURED '<='|'>=' LIMIT [UNIT]: a figure that is missing counts as a miss.
target() {
    awk -v what="$1" -v measured="$2" -v relation="$3" -v limit="$4" -v unit="${5-}" 'BEGIN {
        met = measured ~ /^[0-9]/ && (relation == "<=" ? measured <= limit + 0 : measured >= limit + 0)
        printf "%-62s %9s  %s %-7s %s\n", what, sprintf("%.3g", measured) unit, relation,
            limit unit, met ? "met" : "MISSED"
        exit !met
    }' || missed=1
}

# figure WHAT MEASURED [UNIT]: a figure that has no target.
figure() {
    awk -v what="$1" -v measured="$2" -v unit="${3-}" \
        'BEGIN { printf "%-62s %9s\n", what, sprintf("%.3g", measured) unit }'
}

# The last command of a benchmark: fails if any target was missed.
finish() {
    return "$missed"
}
