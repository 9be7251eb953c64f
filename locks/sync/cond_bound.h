/* A condition variable that is tied to one lock, and refuses any other. See lb_cond(3). */
#ifndef LOCKBENCH_SYNC_COND_BOUND_H
#define LOCKBENCH_SYNC_COND_BOUND_H

#include "cond_any.h"

LB_BEGIN_DECLS

struct lb_cond_bound {
    struct lb_cond_any any;
    const void *lock;
};

/* `lock` is the address of a lock of any type. */
static inline int lb_cond_bound_init(struct lb_cond_bound *cond, const void *lock)
{
    cond->lock = lock;
    return lock ? lb_cond_any_init(&cond->any) : EINVAL;
}

static inline void lb_cond_bound_destroy(struct lb_cond_bound *cond)
{
    lb_cond_any_destroy(&cond->any);
}

static inline int lb_cond_bound_timed_wait(struct lb_cond_bound *cond, struct lb_guard *guard,
                                           uint64_t deadline_ns)
{
    if (guard->lockable.lock != cond->lock)
        return EINVAL;
    return lb_cond_any_timed_wait(&cond->any, guard, deadline_ns);
}

static inline int lb_cond_bound_wait(struct lb_cond_bound *cond, struct lb_guard *guard)
{
    return lb_cond_bound_timed_wait(cond, guard, LB_FOREVER);
}

static inline void lb_cond_bound_notify_one(struct lb_cond_bound *cond)
{
    lb_cond_any_notify_one(&cond->any);
}

static inline void lb_cond_bound_notify_all(struct lb_cond_bound *cond)
{
    lb_cond_any_notify_all(&cond->any);
}

LB_END_DECLS

#endif
