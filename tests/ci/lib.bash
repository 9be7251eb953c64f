# shellcheck shell=bash
# Shared by the scripts in tests/ci/ and tests/long/, which work in $WORKDIR.
set -euo pipefail
: "${SRCDIR:?}" "${BUILDDIR:?}"
cd "${WORKDIR:?}"
export LOCKBENCH=$BUILDDIR/lockbench

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

skip() {
    echo "skipped: $*"
    exit 77
}

# expect FILE FILTER: fails unless the jq filter gives true.
expect() {
    [[ $(jq "$2" "$1") == true ]] || fail "not true of $1: $2"
    echo "ok: $1: $2"
}

# eventually COMMAND...: tries for a minute.
eventually() {
    local deadline=$((SECONDS + 60))
    while ((SECONDS < deadline)); do
        if "$@"; then return; fi
        sleep 0.2
    done
    fail "never came true: $*"
}

is_listening() {
    (: <>"/dev/tcp/127.0.0.1/$1") 2>/dev/null
}

# A loopback port that nothing listens on, below those that the kernel hands out.
closed_port() {
    local port
    while port=$((20000 + RANDOM % 10000)) && is_listening "$port"; do :; done
    echo "$port"
}
