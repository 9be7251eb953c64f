/*
 * Reader-writer lock whose state is never zero (an idea of degski's). Prefers readers, spins,
 * 4 bytes.
 *
 * Zero means that the object around the lock is still being built, so the lock doubles as that
 * object's "ready" flag. Whoever asks for it before then waits.
 */
#ifndef LOCKBENCH_RW_NEVER_NULL_H
#define LOCKBENCH_RW_NEVER_NULL_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

#define LB_NEVER_NULL_UNLOCKED 1u /* each reader adds one to this */
#define LB_NEVER_NULL_WRITER (~0u)

struct lb_never_null {
    atomic_uint state;
};

extern const struct lb_lock_type lb_never_null_type;

/* The last step in building an object whose memory was zeroed. It publishes all the others. */
static inline void lb_never_null_init(struct lb_never_null *lock)
{
    atomic_store_explicit(&lock->state, LB_NEVER_NULL_UNLOCKED, memory_order_release);
}

static inline bool lb_never_null_is_constructed(struct lb_never_null *lock)
{
    /* Pairs with lb_never_null_init(), directly or by way of a holder's release. */
    return atomic_load_explicit(&lock->state, memory_order_acquire) != 0;
}

static inline void lb_never_null_await_constructed(struct lb_never_null *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    lb_wait_while_equal(&lock->state, 0);
}

static inline bool lb_never_null_try_lock(struct lb_never_null *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    unsigned state = atomic_load_explicit(&lock->state, memory_order_relaxed);

    /* Not an exchange, which would wipe out the readers even as it failed. Pairs with unlocks. */
    return state == LB_NEVER_NULL_UNLOCKED &&
           atomic_compare_exchange_strong_explicit(&lock->state, &state, LB_NEVER_NULL_WRITER,
                                                   memory_order_acquire, memory_order_relaxed);
}

LB_SLOW_PATH void lb_never_null_contend(struct lb_never_null *lock)
{
    struct lb_wait wait = LB_WAIT_INIT;

    do
        lb_wait_once(&wait);
    while (!lb_never_null_try_lock(lock));
}

static inline void lb_never_null_lock(struct lb_never_null *lock)
{
    if (LB_UNLIKELY(!lb_never_null_try_lock(lock)))
        lb_never_null_contend(lock);
}

static inline void lb_never_null_unlock(struct lb_never_null *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_store_explicit(&lock->state, LB_NEVER_NULL_UNLOCKED, memory_order_release);
}

static inline bool lb_never_null_try_lock_shared(struct lb_never_null *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    unsigned state = atomic_load_explicit(&lock->state, memory_order_relaxed);

    /* The count stops short of looking like a writer. Pairs with lb_never_null_unlock(). */
    while (state != 0 && state < LB_NEVER_NULL_WRITER - 1)
        if (atomic_compare_exchange_weak_explicit(&lock->state, &state, state + 1,
                                                  memory_order_acquire, memory_order_relaxed))
            return true;
    return false;
}

LB_SLOW_PATH void lb_never_null_contend_shared(struct lb_never_null *lock)
{
    struct lb_wait wait = LB_WAIT_INIT;

    do
        lb_wait_once(&wait);
    while (!lb_never_null_try_lock_shared(lock));
}

static inline void lb_never_null_lock_shared(struct lb_never_null *lock)
{
    if (LB_UNLIKELY(!lb_never_null_try_lock_shared(lock)))
        lb_never_null_contend_shared(lock);
}

static inline void lb_never_null_unlock_shared(struct lb_never_null *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_fetch_sub_explicit(&lock->state, 1, memory_order_release);
}

LB_END_DECLS

#endif
