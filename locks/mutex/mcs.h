/*
 * MCS lock (Mellor-Crummey and Scott, 1991). FIFO, spins, one pointer.
 *
 * Each waiter watches its own node, so a release costs the same however many wait. A node needs no
 * setting up, and is the caller's again once the unlock returns.
 *
 * The steps are separate functions because the parking and NUMA-aware queue locks are made of them.
 */
#ifndef LOCKBENCH_MUTEX_MCS_H
#define LOCKBENCH_MUTEX_MCS_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

/* Values of lb_mcs_node.grant. Derived locks add their own. */
#define LB_MCS_WAITING 0u
#define LB_MCS_GRANTED 1u

struct lb_mcs_node {
    LB_ATOMIC(struct lb_mcs_node *) next;
    atomic_uint grant;
};

struct lb_mcs {
    LB_ATOMIC(struct lb_mcs_node *) tail; /* the last to arrive; NULL when free */
};

extern const struct lb_lock_type lb_mcs_type;

static inline void lb_mcs_link(struct lb_mcs_node *ahead, struct lb_mcs_node *node)
{
    atomic_store_explicit(&node->grant, LB_MCS_WAITING, memory_order_relaxed);
    /* Pairs with lb_mcs_successor(), so that the grant comes after the store above. */
    atomic_store_explicit(&ahead->next, node, memory_order_release);
}

/* Joins the queue. True if it was empty, which makes the caller the holder. */
static inline bool lb_mcs_join(struct lb_mcs *lock, struct lb_mcs_node *node)
{
    atomic_store_explicit(&node->next, NULL, memory_order_relaxed);
    /* Acquires from lb_mcs_leave(), and releases the store above to the next thread to join. */
    struct lb_mcs_node *ahead = atomic_exchange_explicit(&lock->tail, node, memory_order_acq_rel);

    if (!ahead)
        return true;
    lb_mcs_link(ahead, node);
    return false;
}

/* Joins the queue only if it is empty. */
static inline bool lb_mcs_try_join(struct lb_mcs *lock, struct lb_mcs_node *node)
{
    struct lb_mcs_node *nobody = NULL;

    atomic_store_explicit(&node->next, NULL, memory_order_relaxed);
    /* Ordered as the exchange in lb_mcs_join(). */
    return atomic_compare_exchange_strong_explicit(&lock->tail, &nobody, node, memory_order_acq_rel,
                                                   memory_order_relaxed);
}

/* Waits for the thread ahead, and returns what it granted. */
static inline unsigned lb_mcs_await(struct lb_mcs_node *node)
{
    /* Pairs with the release in lb_mcs_grant(). */
    return lb_wait_while_equal(&node->grant, LB_MCS_WAITING);
}

/* NULL if there is none, or if it has not linked itself yet. */
static inline struct lb_mcs_node *lb_mcs_successor(struct lb_mcs_node *node)
{
    return atomic_load_explicit(&node->next, memory_order_acquire);
}

/* For a node that is known not to be the tail. */
LB_SLOW_PATH struct lb_mcs_node *lb_mcs_await_successor(struct lb_mcs_node *node)
{
    struct lb_wait wait = LB_WAIT_INIT;
    struct lb_mcs_node *next;

    while (!(next = lb_mcs_successor(node)))
        lb_wait_once(&wait);
    return next;
}

/* Frees the lock and returns NULL, or returns the successor, to which the caller must grant it. */
static inline struct lb_mcs_node *lb_mcs_leave(struct lb_mcs *lock, struct lb_mcs_node *node)
{
    struct lb_mcs_node *next = lb_mcs_successor(node);
    struct lb_mcs_node *last = node;

    if (next || atomic_compare_exchange_strong_explicit(&lock->tail, &last, NULL,
                                                        memory_order_release, memory_order_relaxed))
        return next;
    return lb_mcs_await_successor(node);
}

static inline void lb_mcs_grant(struct lb_mcs_node *next, unsigned grant)
{
    atomic_store_explicit(&next->grant, grant, memory_order_release);
}

static inline void lb_mcs_lock(struct lb_mcs *lock, struct lb_mcs_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    if (!lb_mcs_join(lock, node))
        lb_mcs_await(node);
}

static inline bool lb_mcs_try_lock(struct lb_mcs *lock, struct lb_mcs_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    return lb_mcs_try_join(lock, node);
}

static inline void lb_mcs_unlock(struct lb_mcs *lock, struct lb_mcs_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    struct lb_mcs_node *next = lb_mcs_leave(lock, node);

    if (next)
        lb_mcs_grant(next, LB_MCS_GRANTED);
}

LB_END_DECLS

#endif
