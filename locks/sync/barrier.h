/*
 * Reusable spin barrier: the central sense-reversing one (Mellor-Crummey and Scott, 1991), with a
 * round number for the sense, so that threads keep no state. 12 bytes. See lb_barrier(3).
 */
#ifndef LOCKBENCH_SYNC_BARRIER_H
#define LOCKBENCH_SYNC_BARRIER_H

#include "../base/single_threaded.h"
#include "../base/wait.h"

LB_BEGIN_DECLS

struct lb_barrier {
    unsigned threads;
    atomic_uint arrived;
    atomic_uint round;
};

#define LB_BARRIER_INIT(threads)                                                                   \
    {                                                                                              \
        (threads), 0, 0                                                                            \
    }

static inline void lb_barrier_init(struct lb_barrier *barrier, unsigned threads)
{
    barrier->threads = threads;
    atomic_store_explicit(&barrier->arrived, 0, memory_order_relaxed);
    atomic_store_explicit(&barrier->round, 0, memory_order_relaxed);
}

/* True in one thread of each round, the last to arrive. */
static inline bool lb_barrier_wait(struct lb_barrier *barrier)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    /* The round cannot end before this thread's arrival, whose release keeps this load ahead. */
    unsigned round = atomic_load_explicit(&barrier->round, memory_order_relaxed);
    struct lb_wait wait = LB_WAIT_INIT;

    /* Each arrival releases its thread's work, and the last acquires all of it. */
    if (atomic_fetch_add_explicit(&barrier->arrived, 1, memory_order_acq_rel) + 1 >=
        barrier->threads) {
        atomic_store_explicit(&barrier->arrived, 0, memory_order_relaxed);
        atomic_store_explicit(&barrier->round, round + 1, memory_order_release);
        return true;
    }
    /* Pairs with the release just above. */
    while (atomic_load_explicit(&barrier->round, memory_order_acquire) == round)
        lb_wait_once(&wait);
    return false;
}

LB_END_DECLS

#endif
