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
	src/verify/stress.c \
	src/verify/stress.h \
	src/verify/trial.c \
	src/verify/trial.h
