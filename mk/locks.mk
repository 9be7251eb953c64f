# The locks, their catalog and their tests.
pkginclude_HEADERS = locks/plugin.h

lock_sources += locks/base/clock.c locks/base/futex.c locks/base/wait.c locks/base/adapter.h \
	locks/base/tunables.h
baseincludedir = $(pkgincludedir)/base
baseinclude_HEADERS = locks/base/atomic.h locks/base/backoff.h locks/base/clock.h \
	locks/base/futex.h locks/base/hash.h locks/base/poison.h locks/base/setting.h \
	locks/base/single_threaded.h locks/base/spinning.h locks/base/wait.h

lock_sources += locks/mutex/futex.c locks/mutex/mcs.c locks/mutex/recursive.c \
	locks/mutex/spin_poison.c locks/mutex/tas.c locks/mutex/ticket.c locks/mutex/ttas.c \
	locks/mutex/ttas_backoff.c
mutexincludedir = $(pkgincludedir)/mutex
mutexinclude_HEADERS = locks/mutex/futex.h locks/mutex/mcs.h locks/mutex/recursive.h \
	locks/mutex/spin_poison.h locks/mutex/tas.h locks/mutex/ticket.h locks/mutex/ttas.h \
	locks/mutex/ttas_backoff.h

lock_sources += locks/rw/never_null.c locks/rw/shared_gate.c locks/rw/spin_rw.c \
	locks/rw/spin_rw_poison.c
rwincludedir = $(pkgincludedir)/rw
rwinclude_HEADERS = locks/rw/never_null.h locks/rw/shared_gate.h locks/rw/spin_rw.h \
	locks/rw/spin_rw_poison.h

lock_sources += locks/upgrade/gates.c locks/upgrade/turnstile.c locks/upgrade/upgrade_flags.c \
	locks/upgrade/upgrade_futex.c locks/upgrade/upgrade_gate.c locks/upgrade/adapter.h \
	locks/upgrade/turnstile.h
upgradeincludedir = $(pkgincludedir)/upgrade
upgradeinclude_HEADERS = locks/upgrade/gates.h locks/upgrade/upgrade_flags.h \
	locks/upgrade/upgrade_futex.h locks/upgrade/upgrade_gate.h

# Only the executable has the yardsticks and other libraries' locks.
tool_sources += locks/catalog.c locks/catalog.h locks/system/baseline.c \
	locks/system/pthread_mutex.c locks/system/pthread_rwlock.c locks/system/pthread_timed.h \
	locks/system/system.h
if HAVE_CK
tool_sources += locks/system/ck_mutex.c locks/system/ck_rw.c
endif
if HAVE_NSYNC
tool_sources += locks/system/nsync.c
endif
