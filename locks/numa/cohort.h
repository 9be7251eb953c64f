/*
 * Lock cohorting (Dice, Marathe and Shavit, 2012): what all the cohort locks share.
 *
 * A thread takes its domain's local lock and then the global one. If a neighbour is waiting when it
 * is done, it releases only the local lock, and the global one passes along with it. The data then
 * stays in that domain's caches. The pass limit ends such a run, so that other domains get a turn.
 */
#ifndef LOCKBENCH_NUMA_COHORT_H
#define LOCKBENCH_NUMA_COHORT_H

#include "../base/setting.h"
#include "../base/spinning.h"

LB_BEGIN_DECLS

#define LB_PASS_LIMIT 64u

/* Guarded by the local lock. */
struct lb_cohort {
    unsigned passes; /* in this run; not zero means that the cohort holds the global lock */
};

static inline bool lb_cohort_inherits(const struct lb_cohort *cohort)
{
    return cohort->passes > 0;
}

/* For a holder about to unlock. False means that it must release the global lock. */
static inline bool lb_cohort_passes_on(struct lb_cohort *cohort, bool neighbour_waits,
                                       const struct lb_setting *limit)
{
    bool pass = neighbour_waits && cohort->passes < lb_setting_or(*limit, LB_PASS_LIMIT);

    cohort->passes = pass ? cohort->passes + 1 : 0;
    return pass;
}

LB_END_DECLS

#endif
