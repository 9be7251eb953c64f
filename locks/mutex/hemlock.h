/*
 * Hemlock (Dice and Kogan, 2021). FIFO, spins, one pointer.
 *
 * A thread needs one zeroed word however many locks it holds: it hands a lock over by writing the
 * lock's address there, and waits for its successor to clear it. Both sides poll with writes, the
 * paper's coherence traffic reduction, since each would have to write that line next anyway.
 */
#ifndef LOCKBENCH_MUTEX_HEMLOCK_H
#define LOCKBENCH_MUTEX_HEMLOCK_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

struct lb_hemlock_node {
    atomic_uintptr_t grant;
};

struct lb_hemlock {
    LB_ATOMIC(struct lb_hemlock_node *) tail;
};

extern const struct lb_lock_type lb_hemlock_type;

LB_SLOW_PATH void lb_hemlock_await(struct lb_hemlock *lock, struct lb_hemlock_node *ahead)
{
    struct lb_wait wait = LB_WAIT_INIT;

    for (;;) {
        uintptr_t grant = (uintptr_t)lock;

        /* Acquires the lock, and releases the node to its owner. */
        if (atomic_compare_exchange_weak_explicit(&ahead->grant, &grant, 0, memory_order_acq_rel,
                                                  memory_order_relaxed))
            return;
        lb_wait_once(&wait);
    }
}

LB_SLOW_PATH void lb_hemlock_hand_over(struct lb_hemlock *lock, struct lb_hemlock_node *node)
{
    struct lb_wait wait = LB_WAIT_INIT;

    atomic_store_explicit(&node->grant, (uintptr_t)lock, memory_order_release);
    while (atomic_fetch_add_explicit(&node->grant, 0, memory_order_acquire) != 0)
        lb_wait_once(&wait);
}

static inline void lb_hemlock_lock(struct lb_hemlock *lock, struct lb_hemlock_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    /* Acquires from an unlock that found no successor, and publishes the node. */
    struct lb_hemlock_node *ahead =
        atomic_exchange_explicit(&lock->tail, node, memory_order_acq_rel);

    if (ahead)
        lb_hemlock_await(lock, ahead);
}

static inline bool lb_hemlock_try_lock(struct lb_hemlock *lock, struct lb_hemlock_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    struct lb_hemlock_node *nobody = NULL;

    return atomic_compare_exchange_strong_explicit(&lock->tail, &nobody, node, memory_order_acq_rel,
                                                   memory_order_relaxed);
}

static inline void lb_hemlock_unlock(struct lb_hemlock *lock, struct lb_hemlock_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    struct lb_hemlock_node *last = node;

    if (!atomic_compare_exchange_strong_explicit(&lock->tail, &last, NULL, memory_order_release,
                                                 memory_order_relaxed))
        lb_hemlock_hand_over(lock, node);
}

LB_END_DECLS

#endif
