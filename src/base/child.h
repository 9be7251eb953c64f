/* Child processes that cannot outlive lockbench, and the signals that ask it to stop. */
#ifndef BASE_CHILD_H
#define BASE_CHILD_H

#include <stdint.h>
#include <sys/types.h>

#include "base/error.h"

/* From now on SIGINT, SIGTERM and SIGHUP are only noted, for stop_signal() to give. */
void catch_stop_signals(void);
int stop_signal(void);
/* If such a signal came, dies of it, as the shell expects. */
void exit_if_stopped(void);

/* Zeroed memory that children share with their parent; untouched pages cost nothing. */
NEVER_NULL void *shared_alloc(size_t size);
void shared_free(void *memory, size_t size);

/*
 * Runs `body` in a child, which then exits with status 0. The child ignores Ctrl-C, dumps no core,
 * sends its standard output to standard error, and is killed when its parent dies. -1 on failure.
 */
pid_t child_start(void (*body)(void *context), void *context, struct error *error);

/*
 * Sleeps until the child ends, and gives true and its wait status; or gives false after the
 * time-out or a stop signal.
 */
bool child_wait(pid_t child, uint64_t timeout_ns, int *status);
void child_kill(pid_t child);

/* Such as "was killed by signal 11 (Segmentation fault)" or "exited with status 3". Interned. */
const char *child_fate(int status);

uint64_t monotonic_ns(void);

#endif
