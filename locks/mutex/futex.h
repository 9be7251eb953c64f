/*
 * Three-state futex mutex (Drepper, "Futexes Are Tricky", 2011). Unfair, parks, 4 bytes.
 *
 * It enters the kernel only when threads meet. A running thread may overtake one that was woken.
 */
#ifndef LOCKBENCH_MUTEX_FUTEX_H
#define LOCKBENCH_MUTEX_FUTEX_H

#include "../base/futex.h"
#include "../plugin.h"

LB_BEGIN_DECLS

#define LB_FUTEX_FREE 0u
#define LB_FUTEX_HELD 1u
#define LB_FUTEX_CONTENDED 2u /* held, and somebody may be asleep */

struct lb_futex {
    atomic_uint state;
};

extern const struct lb_lock_type lb_futex_type;

/* The slow path of the functions below. */
bool lb_futex_contend(struct lb_futex *lock, uint64_t deadline_ns);

static inline bool lb_futex_try_lock(struct lb_futex *lock)
{
    unsigned state = LB_FUTEX_FREE;

    /* Pairs with the release in lb_futex_unlock(). */
    return atomic_compare_exchange_strong_explicit(&lock->state, &state, LB_FUTEX_HELD,
                                                   memory_order_acquire, memory_order_relaxed);
}

static inline bool lb_futex_timed_lock(struct lb_futex *lock, uint64_t deadline_ns)
{
    return lb_futex_try_lock(lock) || lb_futex_contend(lock, deadline_ns);
}

static inline void lb_futex_lock(struct lb_futex *lock)
{
    lb_futex_timed_lock(lock, LB_FOREVER);
}

static inline void lb_futex_unlock(struct lb_futex *lock)
{
    if (atomic_exchange_explicit(&lock->state, LB_FUTEX_FREE, memory_order_release) ==
        LB_FUTEX_CONTENDED)
        lb_futex_wake(&lock->state, 1);
}

LB_END_DECLS

#endif
