#include "cohort_bo_mcs.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(cohort_bo_mcs, lb_cohort_bo_mcs_local)

static const struct lb_tunable tunables[] = {
    LB_TUNABLE_PASS_LIMIT, LB_TUNABLE_BACKOFF_MIN, LB_TUNABLE_BACKOFF_MAX, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    lb_cohort_bo_mcs_tune(lock, (unsigned)config->tunables[0], (unsigned)config->tunables[1],
                          (unsigned)config->tunables[2]);
    return place_locals(lock, config);
}

LB_ADAPT_WITH(cohort_bo_mcs, lock, local(lock, self), self->state)
LB_ADAPT_WITH(cohort_bo_mcs, unlock, local(lock, self), self->state)
LB_ADAPT_TRY_WITH(cohort_bo_mcs, try_lock, local(lock, self), self->state)

const struct lb_lock_type lb_cohort_bo_mcs_type = {
    .name = "cohort-bo-mcs",
    .size = sizeof(struct instance),
    .lock = cohort_bo_mcs_lock,
    .unlock = cohort_bo_mcs_unlock,
    .try_lock = cohort_bo_mcs_try_lock,
    .thread_size = sizeof(struct lb_mcs_node),
    .init = init,
    .tunables = tunables,
    .properties = LB_NUMA_AWARE,
    .family = "numa",
    .description = "cohort lock: mcs for each domain, ttas-backoff above",
    .flat = "mcs",
};
