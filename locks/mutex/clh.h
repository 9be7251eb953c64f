/*
 * CLH lock (Craig, 1993; Magnusson, Landin and Hagersten, 1994). FIFO, spins.
 *
 * Each waiter watches the cell of the thread ahead, and keeps that cell for its next turn. So cells
 * wander: a node starts zeroed, serves one lock, and must last as long as that lock is in use.
 */
#ifndef LOCKBENCH_MUTEX_CLH_H
#define LOCKBENCH_MUTEX_CLH_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

struct lb_clh_cell {
    LB_ALIGNAS(LB_CACHE_LINE) atomic_uint busy;
};

struct lb_clh_node {
    struct lb_clh_cell *queued; /* what this thread put in the queue, while it is there */
    struct lb_clh_cell *spare;  /* for its next turn; NULL stands for `first` */
    struct lb_clh_cell first;
};

struct lb_clh {
    LB_ATOMIC(struct lb_clh_cell *) tail; /* NULL stands for `first` */
    struct lb_clh_cell first;
};

extern const struct lb_lock_type lb_clh_type;

static inline void lb_clh_lock(struct lb_clh *lock, struct lb_clh_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    struct lb_clh_cell *cell = node->spare;

    if (LB_UNLIKELY(!cell))
        cell = &node->first;
    node->queued = cell;
    atomic_store_explicit(&cell->busy, 1, memory_order_relaxed);
    /* Releases the store above to the next thread, and acquires the same from the last. */
    struct lb_clh_cell *ahead = atomic_exchange_explicit(&lock->tail, cell, memory_order_acq_rel);

    if (LB_UNLIKELY(!ahead))
        ahead = &lock->first;
    node->spare = ahead;
    /* Pairs with the release in lb_clh_unlock(). */
    lb_wait_until_equal(&ahead->busy, 0);
}

static inline void lb_clh_unlock(struct lb_clh *lock, struct lb_clh_node *node)
{
    (void)lock;
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_store_explicit(&node->queued->busy, 0, memory_order_release);
}

LB_END_DECLS

#endif
