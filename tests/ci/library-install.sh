#!/bin/sh
# liblockbench on its own: it installs without the tool's dependencies, and programs outside the
# tree build against the installed copy.
set -eu
: "${CC:=cc}" "${CXX:=c++}"
prefix=$WORKDIR/prefix
strict='-Wall -Wextra -Wconversion -Wshadow -Werror'

fail() {
    echo "library-install: $*" >&2
    exit 1
}

mkdir "$WORKDIR/build" "$WORKDIR/user"
cd "$WORKDIR/build"
# With nowhere to look, pkg-config finds neither hwloc nor jansson.
CONFIG_SHELL=/bin/sh PKG_CONFIG_LIBDIR=/nonexistent "$SRCDIR/configure" -q \
    --disable-tool --prefix="$prefix" \
    --libdir="$prefix/lib" --disable-dependency-tracking --without-nsync --without-cxx \
    --without-boost --without-tbb CFLAGS=-O0 >/dev/null
make -s -j2 install >/dev/null

for file in lib/liblockbench.a lib/liblockbench.so share/man/man3/liblockbench.3; do
    test -e "$prefix/$file" || fail "$file was not installed"
done
readelf -d "$prefix/lib/liblockbench.so" | grep NEEDED >needed
if grep -Ev '\[(libc\.|libpthread\.|ld-linux)' needed; then
    fail "liblockbench.so needs more than libc and pthreads"
fi
nm -D --defined-only "$prefix/lib/liblockbench.so" >exported
if grep -v ' lb_' exported; then
    fail "liblockbench.so exports names without the lb_ prefix"
fi

cd "$WORKDIR/user"
cp -R "$prefix/share/doc/lockbench/examples/." .
export PKG_CONFIG_LIBDIR="$prefix/lib/pkgconfig" LD_LIBRARY_PATH="$prefix/lib"
cflags=$(pkg-config --cflags lockbench)
libs=$(pkg-config --libs lockbench)

# Flags and $CC are lists of words.
# shellcheck disable=SC2086
{
    # Each header alone, and twice over. C++ spends its time on <atomic>, so that is precompiled.
    for header in $(cd "$prefix/include" && find lockbench -name '*.h'); do
        printf '#include <%s>\n#include <%s>\nextern int not_empty;\n' "$header" "$header" \
            >"alone-$(echo "$header" | tr / -).c"
    done
    mkdir precompiled
    echo '#include <atomic>' >precompiled/slow.h
    $CXX -std=c++17 $cflags -x c++-header precompiled/slow.h -o precompiled/slow.h.gch
    $CC -std=c11 -pedantic $strict $cflags -fsyntax-only alone-*.c
    printf '%s\n' alone-*.c | xargs -P 2 -n 8 $CXX -std=c++17 -pedantic $strict $cflags \
        -fsyntax-only -include precompiled/slow.h -x c++
    # All together, so that no two claim one name.
    cat alone-*.c >together.cpp
    $CXX -std=c++17 $strict $cflags -fsyntax-only together.cpp

    $CC $strict queue.c $cflags $libs -o queue-shared
    $CC -static queue.c $cflags $libs -o queue-static
    $CXX -std=c++17 $strict "$SRCDIR/tests/ci/library/client.cpp" $cflags $libs -o client
    $CC $strict -shared -fPIC $cflags plugins/skeleton.c -o skeleton.so
}

for program in queue-shared queue-static; do
    test "$(timeout 60 "./$program")" = 500500 || fail "$program gave the wrong sum"
done
timeout 60 ./client
"$BUILDDIR/lockbench" run --plugin ./skeleton.so -l skeleton -t 1 --mix 0/0/100 -d 10ms -r 1 -q \
    -o skeleton.json
