/*
 * Reciprocating lock (Dice and Kogan, 2025). Nobody starves, spins, one pointer.
 *
 * Arrivals push themselves on a stack. When the current batch is done, the holder detaches that
 * stack as the next batch, which enters newest first. So nobody is overtaken twice by one thread.
 */
#ifndef LOCKBENCH_MUTEX_RECIPROCATING_H
#define LOCKBENCH_MUTEX_RECIPROCATING_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

/* In place of a node's address: the lock is held, and nobody has arrived since the last batch. */
#define LB_RECIPROCATING_EMPTY ((uintptr_t)1)

struct lb_reciprocating_node {
    atomic_uintptr_t gate; /* 0 while waiting, and then the value for `bottom` */
    uintptr_t successor;   /* the node below in the batch, or EMPTY */
    uintptr_t bottom;      /* what lies under the waiters: a former holder's node, or EMPTY */
};

struct lb_reciprocating {
    atomic_uintptr_t arrivals; /* the top of the stack; 0 when free */
};

extern const struct lb_lock_type lb_reciprocating_type;

/* A thread that finds the lock free leaves its own node at the bottom of the stack. */
static inline void lb_reciprocating_enter_alone(struct lb_reciprocating_node *node)
{
    node->successor = LB_RECIPROCATING_EMPTY;
    node->bottom = (uintptr_t)node;
}

LB_SLOW_PATH void lb_reciprocating_await(struct lb_reciprocating_node *node, uintptr_t below)
{
    struct lb_wait wait = LB_WAIT_INIT;
    uintptr_t bottom;

    /* Pairs with the store that ends lb_reciprocating_unlock(). */
    while (!(bottom = atomic_load_explicit(&node->gate, memory_order_acquire)))
        lb_wait_once(&wait);
    node->successor = below == bottom ? LB_RECIPROCATING_EMPTY : below;
    node->bottom = below == bottom ? LB_RECIPROCATING_EMPTY : bottom;
}

static inline void lb_reciprocating_lock(struct lb_reciprocating *lock,
                                         struct lb_reciprocating_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_store_explicit(&node->gate, 0, memory_order_relaxed);
    /* Acquires from an unlock that freed the lock, and releases the store above. */
    uintptr_t below =
        atomic_exchange_explicit(&lock->arrivals, (uintptr_t)node, memory_order_acq_rel);

    if (below)
        lb_reciprocating_await(node, below);
    else
        lb_reciprocating_enter_alone(node);
}

static inline bool lb_reciprocating_try_lock(struct lb_reciprocating *lock,
                                             struct lb_reciprocating_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    uintptr_t nobody = 0;

    lb_reciprocating_enter_alone(node);
    return atomic_compare_exchange_strong_explicit(&lock->arrivals, &nobody, (uintptr_t)node,
                                                   memory_order_acquire, memory_order_relaxed);
}

static inline void lb_reciprocating_unlock(struct lb_reciprocating *lock,
                                           struct lb_reciprocating_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    uintptr_t next = node->successor;

    if (next == LB_RECIPROCATING_EMPTY) {
        uintptr_t top = node->bottom;

        if (atomic_compare_exchange_strong_explicit(&lock->arrivals, &top, 0, memory_order_release,
                                                    memory_order_relaxed))
            return;
        /* Pairs with each arrival's exchange, so that its gate is shut before it is opened. */
        next =
            atomic_exchange_explicit(&lock->arrivals, LB_RECIPROCATING_EMPTY, memory_order_acquire);
    }
    atomic_store_explicit(&((struct lb_reciprocating_node *)next)->gate, node->bottom,
                          memory_order_release);
}

LB_END_DECLS

#endif
