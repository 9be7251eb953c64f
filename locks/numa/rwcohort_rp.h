/*
 * Reader-preferring cohort lock, C-RW-RP, with one reader count. Spins. See rwcohort.h.
 *
 * Writers step back for readers. One that has waited too long bars new readers until it is in.
 */
#ifndef LOCKBENCH_NUMA_RWCOHORT_RP_H
#define LOCKBENCH_NUMA_RWCOHORT_RP_H

#include "rwcohort.h"

LB_BEGIN_DECLS

struct lb_rwcohort_rp {
    struct lb_cohort_tkt_tkt writers;
    struct lb_indicator readers;
    struct lb_starvation_barrier read_barrier;
};

extern const struct lb_lock_type lb_rwcohort_rp_type;

/* Before first use. */
static inline void lb_rwcohort_rp_tune(struct lb_rwcohort_rp *lock, unsigned pass_limit,
                                       unsigned wait_limit)
{
    lb_cohort_tkt_tkt_tune(&lock->writers, pass_limit);
    lock->read_barrier.wait_limit = lb_setting_of(wait_limit);
}

static inline void lb_rwcohort_rp_lock(struct lb_rwcohort_rp *lock,
                                       struct lb_cohort_tkt_tkt_local *local)
{
    struct lb_patience patience = LB_PATIENCE_INIT;

    for (;;) {
        lb_cohort_tkt_tkt_lock(&lock->writers, local);
        if (lb_rwcohort_keep_if_unread(&lock->writers, local, &lock->readers))
            break;
        do
            lb_patience_wait(&patience, &lock->read_barrier);
        while (!lb_indicator_is_empty(&lock->readers));
    }
    lb_patience_end(&patience, &lock->read_barrier);
}

static inline bool lb_rwcohort_rp_try_lock(struct lb_rwcohort_rp *lock,
                                           struct lb_cohort_tkt_tkt_local *local)
{
    return lb_cohort_tkt_tkt_try_lock(&lock->writers, local) &&
           lb_rwcohort_keep_if_unread(&lock->writers, local, &lock->readers);
}

static inline void lb_rwcohort_rp_unlock(struct lb_rwcohort_rp *lock,
                                         struct lb_cohort_tkt_tkt_local *local)
{
    lb_cohort_tkt_tkt_unlock(&lock->writers, local);
}

static inline void lb_rwcohort_rp_lock_shared(struct lb_rwcohort_rp *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    struct lb_wait wait = LB_WAIT_INIT;

    lb_starvation_barrier_pass(&lock->read_barrier);
    lb_indicator_arrive(&lock->readers);
    while (lb_ticket_is_taken(&lock->writers.global))
        lb_wait_once(&wait);
}

static inline bool lb_rwcohort_rp_try_lock_shared(struct lb_rwcohort_rp *lock)
{
    return !lb_starvation_barrier_is_up(&lock->read_barrier) &&
           lb_rwcohort_try_read(&lock->writers, &lock->readers);
}

static inline void lb_rwcohort_rp_unlock_shared(struct lb_rwcohort_rp *lock)
{
    lb_indicator_depart(&lock->readers);
}

LB_END_DECLS

#endif
