/*
 * Test-and-test-and-set lock (Rudolph and Segall, 1984). Unfair, spins, 4 bytes.
 *
 * Waiters only read, so they leave the holder alone, but they all rush at each release.
 */
#ifndef LOCKBENCH_MUTEX_TTAS_H
#define LOCKBENCH_MUTEX_TTAS_H

#include "../base/spinning.h"
#include "tas.h"

LB_BEGIN_DECLS

struct lb_ttas {
    struct lb_tas flag;
};

extern const struct lb_lock_type lb_ttas_type;

/* A hint: it orders nothing. */
static inline bool lb_ttas_looks_held(struct lb_ttas *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(false);
    return atomic_load_explicit(&lock->flag.held, memory_order_relaxed);
}

static inline bool lb_ttas_try_lock(struct lb_ttas *lock)
{
    return !lb_ttas_looks_held(lock) && lb_tas_try_lock(&lock->flag);
}

LB_SLOW_PATH void lb_ttas_contend(struct lb_ttas *lock)
{
    struct lb_wait wait = LB_WAIT_INIT;

    do
        lb_wait_once(&wait);
    while (!lb_ttas_try_lock(lock));
}

static inline void lb_ttas_lock(struct lb_ttas *lock)
{
    /* No test before the first attempt, which would fetch a free lock's line twice. */
    if (LB_UNLIKELY(!lb_tas_try_lock(&lock->flag)))
        lb_ttas_contend(lock);
}

static inline void lb_ttas_unlock(struct lb_ttas *lock)
{
    lb_tas_unlock(&lock->flag);
}

LB_END_DECLS

#endif
