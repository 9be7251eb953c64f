/* One check of one lock, as the process that carries it out sees it. */
#ifndef VERIFY_TRIAL_H
#define VERIFY_TRIAL_H

#include <lockbench/plugin.h>
#include <stdatomic.h>

#include "base/alloc.h"

enum trial_end {
    TRIAL_UNFINISHED,
    TRIAL_PASSED,
    TRIAL_FAILED,     /* the lock's fault */
    TRIAL_IMPOSSIBLE, /* the machine's: there was no thread, timer or descriptor to be had */
};

/* Shared with the parent process, which can read it even after a crash. */
struct trial_log {
    _Atomic enum trial_end end;
    atomic_ulong heartbeat; /* moves for as long as the check can judge a hang by itself */
    char reason[512];
    char context[400]; /* the steps or the stress that were under way */
};

struct trial {
    const struct lb_lock_type *type;
    uint64_t seed;
    uint64_t duration_ns; /* of one phase of stress */
    uint64_t patience_ns; /* own time (see own_time.h) after which a call is stuck */
    struct trial_log *log;
};

/* Each ends the process, from any thread. The first caller's reason is kept. */
_Noreturn PRINTF_LIKE(2, 3) void trial_fail(const struct trial *trial, const char *format, ...);
_Noreturn void trial_abandon(const struct trial *trial, const char *action, int number);

PRINTF_LIKE(2, 3) void trial_set_context(const struct trial *trial, const char *format, ...);
/* Adds to the context, dropping the oldest steps once it is full. */
void trial_add_step(const struct trial *trial, unsigned thread, const char *call);
void trial_beat(const struct trial *trial);

#endif
