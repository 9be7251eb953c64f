/*
 * The condition variable that waits on any lock in any mode, or on several locks at once:
 * Hinnant's gen_cond_var (N2406, 2007). See lb_cond(3).
 */
#ifndef LOCKBENCH_SYNC_COND_ANY_H
#define LOCKBENCH_SYNC_COND_ANY_H

#include "cond.h"
#include "multi.h"

LB_BEGIN_DECLS

struct lb_cond_any {
    /* Held from before a waiter lets go of its own locks until it sleeps. */
    struct lb_mutex mutex;
    struct lb_cond cond;
    atomic_uint waiters; /* written under the mutex; lets a notifier with no audience leave early */
};

int lb_cond_any_init(struct lb_cond_any *cond);
/* Only once every other call on it has returned. */
void lb_cond_any_destroy(struct lb_cond_any *cond);

/* Cancellation points. However they end, the caller holds its locks again, in the same modes. */
int lb_cond_any_wait(struct lb_cond_any *cond, struct lb_guard *guard);
int lb_cond_any_timed_wait(struct lb_cond_any *cond, struct lb_guard *guard, uint64_t deadline_ns);
int lb_cond_any_wait_multi(struct lb_cond_any *cond, struct lb_multi *multi);
int lb_cond_any_timed_wait_multi(struct lb_cond_any *cond, struct lb_multi *multi,
                                 uint64_t deadline_ns);

void lb_cond_any_notify_one(struct lb_cond_any *cond);
void lb_cond_any_notify_all(struct lb_cond_any *cond);

LB_END_DECLS

#endif
