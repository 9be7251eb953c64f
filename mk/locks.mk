# The locks, their catalog and their tests.
lock_sources += locks/base/wait.c
pkginclude_HEADERS = locks/plugin.h
baseincludedir = $(pkgincludedir)/base
baseinclude_HEADERS = locks/base/atomic.h locks/base/wait.h
