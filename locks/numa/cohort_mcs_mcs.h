/*
 * Cohort lock of MCS locks, C-MCS-MCS. Nobody starves, spins. See cohort.h.
 *
 * The node in the global queue belongs to the domain, so that any of its threads can release it.
 */
#ifndef LOCKBENCH_NUMA_COHORT_MCS_MCS_H
#define LOCKBENCH_NUMA_COHORT_MCS_MCS_H

#include "../mutex/mcs.h"
#include "cohort.h"

LB_BEGIN_DECLS

/* One for each domain, zeroed. */
struct lb_cohort_mcs_mcs_local {
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_mcs lock;
    struct lb_cohort cohort;
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_mcs_node global_node;
};

struct lb_cohort_mcs_mcs {
    struct lb_setting pass_limit; /* off the line that other domains keep writing */
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_mcs global;
};

extern const struct lb_lock_type lb_cohort_mcs_mcs_type;

/* Before first use. */
static inline void lb_cohort_mcs_mcs_tune(struct lb_cohort_mcs_mcs *lock, unsigned pass_limit)
{
    lock->pass_limit = lb_setting_of(pass_limit);
}

static inline void lb_cohort_mcs_mcs_lock(struct lb_cohort_mcs_mcs *lock,
                                          struct lb_cohort_mcs_mcs_local *local,
                                          struct lb_mcs_node *node)
{
    lb_mcs_lock(&local->lock, node);
    if (!lb_cohort_inherits(&local->cohort))
        lb_mcs_lock(&lock->global, &local->global_node);
}

static inline bool lb_cohort_mcs_mcs_try_lock(struct lb_cohort_mcs_mcs *lock,
                                              struct lb_cohort_mcs_mcs_local *local,
                                              struct lb_mcs_node *node)
{
    if (!lb_mcs_try_lock(&local->lock, node))
        return false;
    if (lb_mcs_try_lock(&lock->global, &local->global_node))
        return true;
    lb_mcs_unlock(&local->lock, node);
    return false;
}

static inline void lb_cohort_mcs_mcs_unlock(struct lb_cohort_mcs_mcs *lock,
                                            struct lb_cohort_mcs_mcs_local *local,
                                            struct lb_mcs_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    /* The global lock first: the next local holder will reuse its node. */
    if (!lb_cohort_passes_on(&local->cohort, lb_mcs_successor(node) != NULL, &lock->pass_limit))
        lb_mcs_unlock(&lock->global, &local->global_node);
    lb_mcs_unlock(&local->lock, node);
}

LB_END_DECLS

#endif
