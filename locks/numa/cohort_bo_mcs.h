/*
 * Cohort lock of a global back-off lock and local MCS locks, C-BO-MCS. Unfair, spins. See cohort.h.
 *
 * A domain that gives up the global lock often wins it straight back, whatever the pass limit.
 */
#ifndef LOCKBENCH_NUMA_COHORT_BO_MCS_H
#define LOCKBENCH_NUMA_COHORT_BO_MCS_H

#include "../mutex/mcs.h"
#include "../mutex/ttas_backoff.h"
#include "cohort.h"

LB_BEGIN_DECLS

/* One for each domain, zeroed. */
struct lb_cohort_bo_mcs_local {
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_mcs lock;
    struct lb_cohort cohort;
};

struct lb_cohort_bo_mcs {
    struct lb_setting pass_limit; /* off the line that other domains keep writing */
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_ttas_backoff global;
};

extern const struct lb_lock_type lb_cohort_bo_mcs_type;

/* Before first use. */
static inline void lb_cohort_bo_mcs_tune(struct lb_cohort_bo_mcs *lock, unsigned pass_limit,
                                         unsigned backoff_min, unsigned backoff_max)
{
    lock->pass_limit = lb_setting_of(pass_limit);
    lb_ttas_backoff_tune(&lock->global, backoff_min, backoff_max);
}

static inline void lb_cohort_bo_mcs_lock(struct lb_cohort_bo_mcs *lock,
                                         struct lb_cohort_bo_mcs_local *local,
                                         struct lb_mcs_node *node)
{
    lb_mcs_lock(&local->lock, node);
    if (!lb_cohort_inherits(&local->cohort))
        lb_ttas_backoff_lock(&lock->global);
}

static inline bool lb_cohort_bo_mcs_try_lock(struct lb_cohort_bo_mcs *lock,
                                             struct lb_cohort_bo_mcs_local *local,
                                             struct lb_mcs_node *node)
{
    if (!lb_mcs_try_lock(&local->lock, node))
        return false;
    if (lb_ttas_backoff_try_lock(&lock->global))
        return true;
    lb_mcs_unlock(&local->lock, node);
    return false;
}

static inline void lb_cohort_bo_mcs_unlock(struct lb_cohort_bo_mcs *lock,
                                           struct lb_cohort_bo_mcs_local *local,
                                           struct lb_mcs_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    if (!lb_cohort_passes_on(&local->cohort, lb_mcs_successor(node) != NULL, &lock->pass_limit))
        lb_ttas_backoff_unlock(&lock->global);
    lb_mcs_unlock(&local->lock, node);
}

LB_END_DECLS

#endif
