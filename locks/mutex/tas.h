/*
 * Test-and-set lock. Unfair, spins, 4 bytes.
 *
 * Every turn of every waiter is a write, so waiters keep taking the cache line from the holder.
 */
#ifndef LOCKBENCH_MUTEX_TAS_H
#define LOCKBENCH_MUTEX_TAS_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

struct lb_tas {
    atomic_uint held;
};

extern const struct lb_lock_type lb_tas_type;

static inline bool lb_tas_try_lock(struct lb_tas *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    /* Pairs with the release in lb_tas_unlock(). */
    return !atomic_exchange_explicit(&lock->held, 1, memory_order_acquire);
}

LB_SLOW_PATH void lb_tas_contend(struct lb_tas *lock)
{
    struct lb_wait wait = LB_WAIT_INIT;

    do
        lb_wait_once(&wait);
    while (!lb_tas_try_lock(lock));
}

static inline void lb_tas_lock(struct lb_tas *lock)
{
    if (LB_UNLIKELY(!lb_tas_try_lock(lock)))
        lb_tas_contend(lock);
}

static inline void lb_tas_unlock(struct lb_tas *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_store_explicit(&lock->held, 0, memory_order_release);
}

LB_END_DECLS

#endif
