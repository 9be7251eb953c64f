/*
 * Writer-preferring cohort lock, C-RW-WP, with one reader count. Spins. See rwcohort.h.
 *
 * Readers step back for writers. One that has waited too long bars new writers until it is in.
 */
#ifndef LOCKBENCH_NUMA_RWCOHORT_WP_H
#define LOCKBENCH_NUMA_RWCOHORT_WP_H

#include "rwcohort.h"

LB_BEGIN_DECLS

struct lb_rwcohort_wp {
    struct lb_cohort_tkt_tkt writers;
    struct lb_indicator readers;
    struct lb_starvation_barrier write_barrier;
};

extern const struct lb_lock_type lb_rwcohort_wp_type;

/* Before first use. */
static inline void lb_rwcohort_wp_tune(struct lb_rwcohort_wp *lock, unsigned pass_limit,
                                       unsigned wait_limit)
{
    lb_cohort_tkt_tkt_tune(&lock->writers, pass_limit);
    lock->write_barrier.wait_limit = lb_setting_of(wait_limit);
}

static inline void lb_rwcohort_wp_lock(struct lb_rwcohort_wp *lock,
                                       struct lb_cohort_tkt_tkt_local *local)
{
    lb_starvation_barrier_pass(&lock->write_barrier);
    lb_cohort_tkt_tkt_lock(&lock->writers, local);
    lb_indicator_drain(&lock->readers);
}

static inline bool lb_rwcohort_wp_try_lock(struct lb_rwcohort_wp *lock,
                                           struct lb_cohort_tkt_tkt_local *local)
{
    return !lb_starvation_barrier_is_up(&lock->write_barrier) &&
           lb_cohort_tkt_tkt_try_lock(&lock->writers, local) &&
           lb_rwcohort_keep_if_unread(&lock->writers, local, &lock->readers);
}

static inline void lb_rwcohort_wp_unlock(struct lb_rwcohort_wp *lock,
                                         struct lb_cohort_tkt_tkt_local *local)
{
    lb_cohort_tkt_tkt_unlock(&lock->writers, local);
}

static inline void lb_rwcohort_wp_lock_shared(struct lb_rwcohort_wp *lock)
{
    if (LB_UNLIKELY(!lb_rwcohort_try_read(&lock->writers, &lock->readers)))
        lb_rwcohort_read_after_writers(&lock->writers, &lock->readers, &lock->write_barrier);
}

static inline bool lb_rwcohort_wp_try_lock_shared(struct lb_rwcohort_wp *lock)
{
    return lb_rwcohort_try_read(&lock->writers, &lock->readers);
}

static inline void lb_rwcohort_wp_unlock_shared(struct lb_rwcohort_wp *lock)
{
    lb_indicator_depart(&lock->readers);
}

LB_END_DECLS

#endif
