/*
 * Test-and-test-and-set with exponential back-off (Anderson, 1990). Very unfair, spins, 12 bytes.
 *
 * The longer a thread has waited the less often it looks, so the last holder tends to be the next.
 * Any thread may release it.
 */
#ifndef LOCKBENCH_MUTEX_TTAS_BACKOFF_H
#define LOCKBENCH_MUTEX_TTAS_BACKOFF_H

#include "../base/backoff.h"
#include "../base/setting.h"
#include "ttas.h"

LB_BEGIN_DECLS

struct lb_ttas_backoff {
    struct lb_ttas ttas;
    struct lb_setting min;
    struct lb_setting max;
};

extern const struct lb_lock_type lb_ttas_backoff_type;

/* Before first use: the first and the longest wait, in turns. */
static inline void lb_ttas_backoff_tune(struct lb_ttas_backoff *lock, unsigned min, unsigned max)
{
    lock->min = lb_setting_of(min);
    lock->max = lb_setting_of(max);
}

static inline bool lb_ttas_backoff_try_lock(struct lb_ttas_backoff *lock)
{
    return lb_ttas_try_lock(&lock->ttas);
}

LB_SLOW_PATH void lb_ttas_backoff_contend(struct lb_ttas_backoff *lock)
{
    struct lb_backoff backoff = lb_backoff_between(lb_setting_or(lock->min, LB_BACKOFF_MIN),
                                                   lb_setting_or(lock->max, LB_BACKOFF_MAX));

    do
        lb_backoff_spin(&backoff);
    while (!lb_ttas_try_lock(&lock->ttas));
}

static inline void lb_ttas_backoff_lock(struct lb_ttas_backoff *lock)
{
    if (LB_UNLIKELY(!lb_tas_try_lock(&lock->ttas.flag)))
        lb_ttas_backoff_contend(lock);
}

static inline void lb_ttas_backoff_unlock(struct lb_ttas_backoff *lock)
{
    lb_ttas_unlock(&lock->ttas);
}

LB_END_DECLS

#endif
