/* Runs a function once, while later callers spin. No poisoning; 4 bytes. See lb_once(3). */
#ifndef LOCKBENCH_SYNC_RAW_ONCE_H
#define LOCKBENCH_SYNC_RAW_ONCE_H

#include "../base/wait.h"

LB_BEGIN_DECLS

#define LB_RAW_ONCE_NEW 0u
#define LB_RAW_ONCE_RUNNING 1u
#define LB_RAW_ONCE_DONE 2u

/* Starts zeroed. */
struct lb_raw_once {
    atomic_uint state;
};

static inline bool lb_raw_once_is_done(struct lb_raw_once *once)
{
    /* Pairs with the release in lb_raw_once_call(). */
    return atomic_load_explicit(&once->state, memory_order_acquire) == LB_RAW_ONCE_DONE;
}

/* The function must return: if it does not, every other caller spins for ever. */
static inline void lb_raw_once_call(struct lb_raw_once *once, void (*function)(void *),
                                    void *argument)
{
    struct lb_wait wait = LB_WAIT_INIT;
    unsigned state = LB_RAW_ONCE_NEW;

    if (lb_raw_once_is_done(once))
        return;
    if (atomic_compare_exchange_strong_explicit(&once->state, &state, LB_RAW_ONCE_RUNNING,
                                                memory_order_relaxed, memory_order_relaxed)) {
        function(argument);
        atomic_store_explicit(&once->state, LB_RAW_ONCE_DONE, memory_order_release);
        return;
    }
    while (!lb_raw_once_is_done(once))
        lb_wait_once(&wait);
}

LB_END_DECLS

#endif
