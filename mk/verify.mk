# lockbench verify, the faulty locks that prove it, and the other checks of the locks.
tool_sources += \
	src/cli/verify.c \
	src/verify/attempt.c \
	src/verify/checks.c \
	src/verify/checks.h \
	src/verify/conversion.c \
	src/verify/director.c \
	src/verify/examine.c \
	src/verify/examine.h \
	src/verify/fifo.c \
	src/verify/interleave.c \
	src/verify/interleave.h \
	src/verify/ledger.c \
	src/verify/ledger.h \
	src/verify/matrix.c \
	src/verify/matrix.h \
	src/verify/move.c \
	src/verify/move.h \
	src/verify/own_time.c \
	src/verify/own_time.h \
	src/verify/ownership.c \
	src/verify/preempt.c \
	src/verify/preempt.h \
	src/verify/script.c \
	src/verify/script.h \
	src/verify/stage.c \
	src/verify/stage.h \
	src/verify/starvation.c \
	src/verify/step.c \
	src/verify/step.h \
	src/verify/stress.c \
	src/verify/stress.h \
	src/verify/trial.c \
	src/verify/trial.h

faulty_plugins = tests/faulty/attempts.la tests/faulty/awkward.la tests/faulty/claims.la \
	tests/faulty/designs.la tests/faulty/flags_design.la tests/faulty/modes.la \
	tests/faulty/mutexes.la
check_LTLIBRARIES += tests/faulty/libmonitor.la $(faulty_plugins)
tests_faulty_libmonitor_la_SOURCES = tests/faulty/monitor.c tests/faulty/monitor.h
tests_faulty_libmonitor_la_LIBADD = locks/liblocks.la
tests_faulty_attempts_la_LDFLAGS = $(plugin_ldflags)
tests_faulty_attempts_la_LIBADD = tests/faulty/libmonitor.la
tests_faulty_awkward_la_LDFLAGS = $(plugin_ldflags)
tests_faulty_awkward_la_LIBADD = tests/faulty/libmonitor.la
tests_faulty_claims_la_LDFLAGS = $(plugin_ldflags)
tests_faulty_claims_la_LIBADD = tests/faulty/libmonitor.la
tests_faulty_designs_la_LDFLAGS = $(plugin_ldflags)
tests_faulty_designs_la_LIBADD = tests/faulty/libmonitor.la
tests_faulty_flags_design_la_LDFLAGS = $(plugin_ldflags)
tests_faulty_flags_design_la_LIBADD = tests/faulty/libmonitor.la
tests_faulty_modes_la_LDFLAGS = $(plugin_ldflags)
tests_faulty_modes_la_LIBADD = tests/faulty/libmonitor.la
tests_faulty_mutexes_la_LDFLAGS = $(plugin_ldflags)
tests_faulty_mutexes_la_LIBADD = tests/faulty/libmonitor.la

dist_man_MANS += man/lockbench-verify.1
dist_doc_DATA += docs/verify.md

TESTS += tests/cli/verify.bats
EXTRA_DIST += tests/cli/verify.bats tests/faulty/faults.txt tests/faulty/rates.sh \
	tests/ci/tsan.sh tests/faulty/ordering.c \
	tests/ci/spin.sh tests/models/client.pml tests/models/cohort.pml tests/models/gates.pml \
	tests/models/modes.pml tests/models/never-null.pml tests/models/rwcohort-neutral.pml \
	tests/models/rwcohort-rp.pml tests/models/rwcohort-wp.pml tests/models/upgrade-flags.pml \
	tests/models/upgrade-futex.pml tests/models/upgrade-gate.pml

long_targets += check-verify
check-verify: lockbench$(EXEEXT) $(faulty_plugins)
	@$(test_environment) $(srcdir)/tests/faulty/rates.sh
