/*
 * Runs a function once, and is poisoned if that fails or never returns. 4 bytes. See lb_once(3).
 * Later callers sleep on Linux, and spin where there is no kernel to ask.
 *
 * All of it is inline so that the clean-up handler is compiled as its caller is: in C++ it then
 * sees exceptions as well as cancellation.
 */
#ifndef LOCKBENCH_SYNC_ONCE_H
#define LOCKBENCH_SYNC_ONCE_H

#include "../base/single_threaded.h"
#include "../base/wait.h"

#if __STDC_HOSTED__ && defined(__linux__)
#define LB_ONCE_HOSTED 1
#include "../base/futex.h"

#include <pthread.h>
#else
#define LB_ONCE_HOSTED 0
#endif

LB_BEGIN_DECLS

#define LB_ONCE_NEW 0u
#define LB_ONCE_RUNNING 1u
#define LB_ONCE_AWAITED 2u /* running, and somebody may be asleep */
#define LB_ONCE_POISONED 3u
#define LB_ONCE_DONE 4u

/* Starts zeroed. */
struct lb_once {
    atomic_uint state;
};

/* Says whether it succeeded. */
typedef bool lb_once_fn(void *argument);

static inline unsigned lb_once_state(struct lb_once *once)
{
    /* Pairs with the release in lb_once_settle(). */
    return atomic_load_explicit(&once->state, memory_order_acquire);
}

static inline bool lb_once_is_done(struct lb_once *once)
{
    return lb_once_state(once) == LB_ONCE_DONE;
}

static inline bool lb_once_is_poisoned(struct lb_once *once)
{
    return lb_once_state(once) == LB_ONCE_POISONED;
}

/* From here to lb_once_call() is the slow path, and no part of the interface. */

static inline bool lb_once_advance(struct lb_once *once, unsigned from, unsigned to)
{
    /* Acquires because a second attempt sees what the failed one wrote. */
    return atomic_compare_exchange_strong_explicit(&once->state, &from, to, memory_order_acquire,
                                                   memory_order_relaxed);
}

static inline void lb_once_settle(struct lb_once *once, unsigned state)
{
    unsigned before = atomic_exchange_explicit(&once->state, state, memory_order_release);

#if LB_ONCE_HOSTED && !LB_SINGLE_THREADED
    if (before == LB_ONCE_AWAITED)
        lb_futex_wake(&once->state, LB_FUTEX_ALL);
#else
    (void)before;
#endif
}

static inline void lb_once_await(struct lb_once *once, struct lb_wait *wait)
{
#if LB_ONCE_HOSTED && !LB_SINGLE_THREADED
    (void)wait;
    lb_once_advance(once, LB_ONCE_RUNNING, LB_ONCE_AWAITED);
    lb_futex_wait(&once->state, LB_ONCE_AWAITED, LB_FOREVER);
#else
    (void)once;
    lb_wait_once(wait);
#endif
}

struct lb_once_attempt {
    struct lb_once *once;
    lb_once_fn *function;
    void *argument;
    bool succeeded;
};

static inline void lb_once_end_attempt(void *argument)
{
    const struct lb_once_attempt *attempt = (const struct lb_once_attempt *)argument;

    lb_once_settle(attempt->once, attempt->succeeded ? LB_ONCE_DONE : LB_ONCE_POISONED);
}

static inline void lb_once_make_attempt(struct lb_once_attempt *attempt)
{
#if LB_ONCE_HOSTED
    pthread_cleanup_push(lb_once_end_attempt, attempt);
    attempt->succeeded = attempt->function(attempt->argument);
    pthread_cleanup_pop(1);
#else
    attempt->succeeded = attempt->function(attempt->argument);
    lb_once_end_attempt(attempt);
#endif
}

static inline bool lb_once_contend(struct lb_once *once, lb_once_fn *function, void *argument,
                                   bool force)
{
    struct lb_once_attempt attempt = {once, function, argument, false};
    struct lb_wait wait = LB_WAIT_INIT;

    for (;;) {
        unsigned state = lb_once_state(once);

        if (state == LB_ONCE_DONE || (state == LB_ONCE_POISONED && !force))
            return state == LB_ONCE_DONE;
        if (state == LB_ONCE_RUNNING || state == LB_ONCE_AWAITED) {
            lb_once_await(once, &wait);
        } else if (lb_once_advance(once, state, LB_ONCE_RUNNING)) {
            lb_once_make_attempt(&attempt);
            return attempt.succeeded;
        }
    }
}

/* True once a function has succeeded, in this call or in another. False if poisoned. */
static inline bool lb_once_call(struct lb_once *once, lb_once_fn *function, void *argument)
{
    return lb_once_is_done(once) || lb_once_contend(once, function, argument, false);
}

/* The same, but it makes another attempt if the once is poisoned. Success clears the poison. */
static inline bool lb_once_force(struct lb_once *once, lb_once_fn *function, void *argument)
{
    return lb_once_is_done(once) || lb_once_contend(once, function, argument, true);
}

LB_END_DECLS

#endif
