/*
 * The thin condition variable: pthread_cond_t on the monotonic clock, for a guard on a
 * struct lb_mutex. See lb_cond(3).
 */
#ifndef LOCKBENCH_SYNC_COND_H
#define LOCKBENCH_SYNC_COND_H

#include "guard.h"
#include "mutex.h"

LB_BEGIN_DECLS

struct lb_cond {
    pthread_cond_t native;
};

int lb_cond_init(struct lb_cond *cond);
void lb_cond_destroy(struct lb_cond *cond);

/* Cancellation points. They may return 0 without a notification. */
int lb_cond_wait(struct lb_cond *cond, struct lb_guard *guard);
int lb_cond_timed_wait(struct lb_cond *cond, struct lb_guard *guard, uint64_t deadline_ns);

static inline void lb_cond_notify_one(struct lb_cond *cond)
{
    pthread_cond_signal(&cond->native);
}

static inline void lb_cond_notify_all(struct lb_cond *cond)
{
    pthread_cond_broadcast(&cond->native);
}

static inline pthread_cond_t *lb_cond_native_handle(struct lb_cond *cond)
{
    return &cond->native;
}

/*
 * Repeats `wait`, a call that waits on any of the condition variables, until `condition` holds.
 * Gives 0, or the error of the wait. A condition that came true during a time-out counts as met.
 */
#define LB_COND_AWAIT(condition, wait)                                                             \
    __extension__({                                                                                \
        int lb_await_error = 0;                                                                    \
        while (lb_await_error == 0 && !(condition))                                                \
            lb_await_error = (wait);                                                               \
        lb_await_error == ETIMEDOUT && (condition) ? 0 : lb_await_error;                           \
    })

LB_END_DECLS

#endif
