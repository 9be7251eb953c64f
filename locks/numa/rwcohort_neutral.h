/*
 * Neutral cohort lock, C-RW-NP. Nobody starves, spins. See rwcohort.h.
 *
 * Readers queue for the cohort lock like writers, and hold it just long enough to count themselves.
 */
#ifndef LOCKBENCH_NUMA_RWCOHORT_NEUTRAL_H
#define LOCKBENCH_NUMA_RWCOHORT_NEUTRAL_H

#include "rwcohort.h"

LB_BEGIN_DECLS

struct lb_rwcohort_neutral {
    struct lb_cohort_tkt_tkt writers;
    struct lb_indicator readers;
};

extern const struct lb_lock_type lb_rwcohort_neutral_type;

/* Before first use. */
static inline void lb_rwcohort_neutral_tune(struct lb_rwcohort_neutral *lock, unsigned pass_limit)
{
    lb_cohort_tkt_tkt_tune(&lock->writers, pass_limit);
}

static inline void lb_rwcohort_neutral_lock(struct lb_rwcohort_neutral *lock,
                                            struct lb_cohort_tkt_tkt_local *local)
{
    lb_cohort_tkt_tkt_lock(&lock->writers, local);
    lb_indicator_drain(&lock->readers);
}

static inline bool lb_rwcohort_neutral_try_lock(struct lb_rwcohort_neutral *lock,
                                                struct lb_cohort_tkt_tkt_local *local)
{
    return lb_cohort_tkt_tkt_try_lock(&lock->writers, local) &&
           lb_rwcohort_keep_if_unread(&lock->writers, local, &lock->readers);
}

static inline void lb_rwcohort_neutral_unlock(struct lb_rwcohort_neutral *lock,
                                              struct lb_cohort_tkt_tkt_local *local)
{
    lb_cohort_tkt_tkt_unlock(&lock->writers, local);
}

static inline void lb_rwcohort_neutral_lock_shared(struct lb_rwcohort_neutral *lock,
                                                   struct lb_cohort_tkt_tkt_local *local)
{
    LB_RETURN_IF_SINGLE_THREADED();
    lb_cohort_tkt_tkt_lock(&lock->writers, local);
    lb_indicator_arrive(&lock->readers);
    lb_cohort_tkt_tkt_unlock(&lock->writers, local);
}

/* Succeeds only when nobody is queued, so it overtakes nobody. */
static inline bool lb_rwcohort_neutral_try_lock_shared(struct lb_rwcohort_neutral *lock)
{
    return lb_rwcohort_try_read(&lock->writers, &lock->readers);
}

static inline void lb_rwcohort_neutral_unlock_shared(struct lb_rwcohort_neutral *lock)
{
    lb_indicator_depart(&lock->readers);
}

LB_END_DECLS

#endif
