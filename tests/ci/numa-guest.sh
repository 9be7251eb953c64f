#!/usr/bin/env bash
# Placement on a real NUMA kernel: the built program in an emulated guest with two nodes.
. tests/ci/lib.bash

[[ $(uname -m) == x86_64 ]] || skip "the guest is x86-64"
command -v apt-get >/dev/null || skip "the guest's kernel is a Debian package"

# Unpacked and never installed, so that the host's own boot is left alone.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/lockbench/numa-guest
fetch_guest() {
    local kernel
    kernel=$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends: linux-image/ { print $2 }')
    [[ -n $kernel ]] && apt-get -qq download "$kernel" busybox-static || return
    mkdir -p unpacked "$cache"
    dpkg-deb -x busybox-static_*.deb unpacked
    dpkg-deb --fsys-tarfile linux-image-*.deb | tar -x -C unpacked --wildcards '*/vmlinuz*'
    cp "$(find unpacked -type f -name busybox -size +100k)" "$cache/busybox"
    mv "$(find unpacked -type f -name 'vmlinuz*')" "$cache/vmlinuz"
}
if [[ ! -f $cache/vmlinuz ]]; then
    grep -qx ID=debian /etc/os-release || skip "the guest's kernel is a Debian package"
    # The package lists may be missing, or so old that their kernel is gone.
    fetch_guest || { apt-get -qq update || :; fetch_guest; } ||
        fail "cannot download the guest's kernel; run apt-get update"
fi

mkdir -p root/{bin,dev,proc,sys,tmp,out,share/lockbench}
cp "$cache/busybox" "$LOCKBENCH" root/bin/
cp -r "$SRCDIR/workloads" root/share/lockbench/
cp "$SRCDIR/tests/ci/numa-guest.init" root/init
"${CC:-cc}" -shared -fPIC -D_GNU_SOURCE -I"$BUILDDIR/include" "$SRCDIR/tests/ci/numa_witness.c" \
    -o root/witness.so
ldd "$LOCKBENCH" | grep -o '/[^ ]*' | xargs cp -L --parents -t root
(cd root && find . | cpio --quiet -o -H newc) >initrd

# The nodes' CPUs are interleaved, so nothing passes by computing a node from a CPU number.
timeout 300 qemu-system-x86_64 -accel tcg,thread=multi -nodefaults -nic none -display none \
    -no-reboot -m 512 -smp 4,sockets=4 \
    -object memory-backend-ram,id=m0,size=256M -numa node,nodeid=0,memdev=m0,cpus=0,cpus=2 \
    -object memory-backend-ram,id=m1,size=256M -numa node,nodeid=1,memdev=m1,cpus=1,cpus=3 \
    -kernel "$cache/vmlinuz" -initrd initrd -append 'console=ttyS0 quiet panic=-1 mitigations=off' \
    -serial file:console -serial file:out.base64 || fail "the guest did not end: $(cat console)"
cat console
base64 -di out.base64 | tar -x || fail "the guest sent no results"

[[ $(cat node0.cpulist) == 0,2 && $(cat node1.cpulist) == 1,3 ]] || fail "the guest's nodes are wrong"
expect topo.json '[.placement[] | [.cpu, .domain]] == [[0, 0], [2, 0], [1, 1], [3, 1]]'

# witnessed NAME LINE...: the kernel told the workers of that run these things and no others.
witnessed() {
    local name=$1
    shift
    expect "$name.json" '.cases | length == 1 and all(.status == "ok" and (.caveats -
        ["binding-failed", "memory-misplaced", "made-up-domains"]) == .caveats)'
    diff <(printf '%s\n' "$@") <(sort -u "$name.seen") || fail "$name: workers saw otherwise"
}

expect compact.json '.host.numa_nodes == 2 and (.cases[0] | .cpus == [0, 2] and .memory_nodes == "0")'
witnessed compact 'thread 0 domain 0 cpu 0 node 0 lock 0' 'thread 1 domain 0 cpu 2 node 0 lock 0'

expect spread.json '.cases[0] | .cpus == [0, 1] and .per_thread.domain == [0, 1]'
expect spread.json '.cases[0].memory_nodes == "1"'
witnessed spread 'thread 0 domain 0 cpu 0 node 0 lock 1' 'thread 1 domain 1 cpu 1 node 1 lock 1'

expect remote.json '.cases[0] | .cpus == [3] and .memory_nodes == "0"'
witnessed remote 'thread 0 domain 1 cpu 3 node 1 lock 0'

expect first-touch.json '.cases[0].memory_nodes == "1"'
witnessed first-touch 'thread 0 domain 1 cpu 3 node 1 lock 1'

expect interleave.json '.cases[0] | (.memory_nodes | test("^0[-,]1$")) and
    (.caveats | index("memory-misplaced") | not)'
expect taskset.json '.cases[0].cpus == [1, 3]'
expect cohort.json '.cases[0] | .status == "ok" and .domain_count == 2 and
    [.per_domain[].threads] == [2, 2] and (.caveats | index("made-up-domains") | not)'
grep -q 'status 2' no-such-node.status || fail "--mem node:2 was not refused"
