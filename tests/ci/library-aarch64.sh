#!/bin/sh
# Cross-builds liblockbench for aarch64 and runs its tests under qemu-user. That proves the build
# and not the memory ordering: an emulator on x86 keeps x86's.
set -eu
host=aarch64-linux-gnu

cd "$WORKDIR"
# Distributions have no cmocka for a cross-compiler, so a header stands in for it.
CONFIG_SHELL=/bin/sh PKG_CONFIG_LIBDIR=/nonexistent "$SRCDIR/configure" -q \
    --host=$host --disable-tool --disable-shared \
    --disable-dependency-tracking --without-nsync --without-cxx --without-boost --without-tbb \
    --with-cmocka CMOCKA_CFLAGS="-I$SRCDIR/tests/ci/library/cmocka" CMOCKA_LIBS=-lm \
    CC=$host-gcc CXX=no PKG_CONFIG=pkg-config CFLAGS=-O1 >/dev/null
make -s -j2 check CFLAGS='-O1 -Werror' VERBOSE=1 TEST_EMULATOR="qemu-aarch64 -L /usr/$host"
grep -q '^# PASS: *[1-9]' test-suite.log
