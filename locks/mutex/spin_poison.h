/*
 * Spin lock that can be poisoned, in the manner of Rust's Mutex. Unfair, spins, 4 bytes.
 *
 * A holder that cannot leave the data sound poisons the lock. Every later holder is told so, until
 * one of them mends the data and clears it.
 */
#ifndef LOCKBENCH_MUTEX_SPIN_POISON_H
#define LOCKBENCH_MUTEX_SPIN_POISON_H

#include "../base/poison.h"
#include "../base/spinning.h"

LB_BEGIN_DECLS

#define LB_SPIN_POISON_HELD 1u
#define LB_SPIN_POISON_POISONED 2u

struct lb_spin_poison {
    atomic_uint state;
};

extern const struct lb_lock_type lb_spin_poison_type;

/* Any thread may ask, but only a holder's answer stays true. */
static inline bool lb_spin_poison_is_poisoned(struct lb_spin_poison *lock)
{
    return atomic_load_explicit(&lock->state, memory_order_relaxed) & LB_SPIN_POISON_POISONED;
}

static inline enum lb_poison_status lb_spin_poison_try_lock(struct lb_spin_poison *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(lb_spin_poison_is_poisoned(lock) ? LB_POISONED : LB_ACQUIRED);
    unsigned state = atomic_load_explicit(&lock->state, memory_order_relaxed);

    /* Pairs with the release in lb_spin_poison_unlock(). */
    while (!(state & LB_SPIN_POISON_HELD))
        if (atomic_compare_exchange_weak_explicit(&lock->state, &state, state | LB_SPIN_POISON_HELD,
                                                  memory_order_acquire, memory_order_relaxed))
            return state & LB_SPIN_POISON_POISONED ? LB_POISONED : LB_ACQUIRED;
    return LB_BUSY;
}

LB_SLOW_PATH enum lb_poison_status lb_spin_poison_contend(struct lb_spin_poison *lock)
{
    struct lb_wait wait = LB_WAIT_INIT;
    enum lb_poison_status status;

    do
        lb_wait_once(&wait);
    while ((status = lb_spin_poison_try_lock(lock)) == LB_BUSY);
    return status;
}

static inline enum lb_poison_status lb_spin_poison_lock(struct lb_spin_poison *lock)
{
    enum lb_poison_status status = lb_spin_poison_try_lock(lock);

    return LB_UNLIKELY(status == LB_BUSY) ? lb_spin_poison_contend(lock) : status;
}

static inline void lb_spin_poison_unlock(struct lb_spin_poison *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_fetch_sub_explicit(&lock->state, LB_SPIN_POISON_HELD, memory_order_release);
}

/* For the holder, which still has to unlock. The unlock publishes this and the next. */
static inline void lb_spin_poison_poison(struct lb_spin_poison *lock)
{
    atomic_fetch_or_explicit(&lock->state, LB_SPIN_POISON_POISONED, memory_order_relaxed);
}

static inline void lb_spin_poison_clear(struct lb_spin_poison *lock)
{
    atomic_fetch_and_explicit(&lock->state, ~LB_SPIN_POISON_POISONED, memory_order_relaxed);
}

LB_END_DECLS

#endif
