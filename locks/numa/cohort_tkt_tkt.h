/* Cohort lock of ticket locks, C-TKT-TKT. Nobody starves, spins. See cohort.h. */
#ifndef LOCKBENCH_NUMA_COHORT_TKT_TKT_H
#define LOCKBENCH_NUMA_COHORT_TKT_TKT_H

#include "../mutex/ticket.h"
#include "cohort.h"

LB_BEGIN_DECLS

/* One for each domain, zeroed. */
struct lb_cohort_tkt_tkt_local {
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_ticket lock;
    struct lb_cohort cohort;
};

struct lb_cohort_tkt_tkt {
    struct lb_setting pass_limit; /* off the line that other domains keep writing */
    /* Taken seq_cst, so that the readers of rwcohort.h can use lb_ticket_is_taken() on it. */
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_ticket global;
};

extern const struct lb_lock_type lb_cohort_tkt_tkt_type;

/* Before first use. */
static inline void lb_cohort_tkt_tkt_tune(struct lb_cohort_tkt_tkt *lock, unsigned pass_limit)
{
    lock->pass_limit = lb_setting_of(pass_limit);
}

static inline void lb_cohort_tkt_tkt_lock(struct lb_cohort_tkt_tkt *lock,
                                          struct lb_cohort_tkt_tkt_local *local)
{
    lb_ticket_lock(&local->lock);
    if (!lb_cohort_inherits(&local->cohort))
        lb_ticket_lock_explicit(&lock->global, memory_order_seq_cst);
}

static inline bool lb_cohort_tkt_tkt_try_lock(struct lb_cohort_tkt_tkt *lock,
                                              struct lb_cohort_tkt_tkt_local *local)
{
    /* The global lock passes only to a waiter, so a local lock that is free comes without it. */
    if (!lb_ticket_try_lock(&local->lock))
        return false;
    if (lb_ticket_try_lock_explicit(&lock->global, memory_order_seq_cst))
        return true;
    lb_ticket_unlock(&local->lock);
    return false;
}

static inline void lb_cohort_tkt_tkt_unlock(struct lb_cohort_tkt_tkt *lock,
                                            struct lb_cohort_tkt_tkt_local *local)
{
    LB_RETURN_IF_SINGLE_THREADED();
    if (!lb_cohort_passes_on(&local->cohort, lb_ticket_has_waiters(&local->lock),
                             &lock->pass_limit))
        lb_ticket_unlock(&lock->global);
    lb_ticket_unlock(&local->lock);
}

LB_END_DECLS

#endif
