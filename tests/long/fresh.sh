#!/usr/bin/env bash
# scripts/quickstart and scripts/check in a minimal Debian tree, from a clone of the last commit.
# This shows a package that the scripts forget to install.
#
#   FRESH_TREE   a folder to keep the tree in, and to reuse if it is there
#   FRESH_STEPS  "quickstart", "check" (all of it) or steps of scripts/check; default the first two
#   FRESH_RUN    arguments for scripts/quickstart
. "$SRCDIR/tests/ci/lib.bash"

((EUID == 0)) || skip "debootstrap needs root"
[[ -e $SRCDIR/.git ]] || skip "it needs a git repository"
grep -qx ID=debian /etc/os-release || skip "it takes its mirror from a Debian host"

# In namespaces of their own, the mounts and the processes end with this script however it ends.
if [[ ${1-} != isolated ]]; then
    exec unshare --mount --pid --mount-proc --fork --kill-child "$0" isolated
fi
tree=${FRESH_TREE:-$WORKDIR/tree}
[[ $tree == /* ]] || fail "FRESH_TREE must be an absolute path"

bootstrap() {
    local suite mirror proxy=${http_proxy-}
    suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
    # shellcheck disable=SC2016 # these are apt's variables
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Codename: $suite" |
        sed -n 1p)
    [[ -n $mirror ]] || fail "apt knows no mirror of $suite; run apt-get update"
    eval "$(apt-config shell proxy Acquire::http::Proxy)"
    env ${proxy:+"http_proxy=$proxy"} debootstrap --variant=minbase "$suite" "$tree" "$mirror" \
        >bootstrap.log 2>&1 || fail "debootstrap: $(tail bootstrap.log)"
    apt-config dump Acquire | grep -E '^Acquire::(https?::|Check-|Retries)' \
        >"$tree/etc/apt/apt.conf.d/50host" || :
    echo force-unsafe-io >"$tree/etc/dpkg/dpkg.cfg.d/throwaway"
    cp /etc/hosts "$tree/etc/hosts"
    # Packages must start no service here.
    install /dev/stdin "$tree/usr/sbin/policy-rc.d" <<<$'#!/bin/sh\nexit 101'
    touch "$tree/.bootstrapped"
}

inside() {
    env -i HOME=/root PATH=/usr/sbin:/usr/bin:/sbin:/bin ${http_proxy:+"http_proxy=$http_proxy"} \
        "$(command -v chroot)" "$tree" "$@"
}

if [[ ! -f $tree/.bootstrapped ]]; then
    [[ -z $(ls -A "$tree" 2>/dev/null) ]] || fail "$tree is neither empty nor a finished tree"
    bootstrap
fi
rm -rf "$tree/lockbench"
git clone -q "file://$SRCDIR" "$tree/lockbench"
mount -t proc proc "$tree/proc"
mount --rbind /sys "$tree/sys"
mount --rbind /dev "$tree/dev"

read -ra run_arguments <<<"${FRESH_RUN-}"
steps=()
for step in ${FRESH_STEPS:-quickstart check}; do
    case $step in
    quickstart)
        inside /lockbench/scripts/quickstart "${run_arguments[@]}"
        compgen -G "$tree/lockbench/results/*-charts/*.svg" >/dev/null || fail "no chart was drawn"
        ;;
    check) inside /lockbench/scripts/check ;;
    *) steps+=("$step") ;;
    esac
done
((${#steps[@]} == 0)) || inside /lockbench/scripts/check "${steps[@]}"
