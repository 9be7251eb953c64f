#include "cohort_mcs_mcs.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(cohort_mcs_mcs, lb_cohort_mcs_mcs_local)

static const struct lb_tunable tunables[] = {LB_TUNABLE_PASS_LIMIT, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    lb_cohort_mcs_mcs_tune(lock, (unsigned)config->tunables[0]);
    return place_locals(lock, config);
}

LB_ADAPT_WITH(cohort_mcs_mcs, lock, local(lock, self), self->state)
LB_ADAPT_WITH(cohort_mcs_mcs, unlock, local(lock, self), self->state)
LB_ADAPT_TRY_WITH(cohort_mcs_mcs, try_lock, local(lock, self), self->state)

const struct lb_lock_type lb_cohort_mcs_mcs_type = {
    .name = "cohort-mcs-mcs",
    .size = sizeof(struct instance),
    .lock = cohort_mcs_mcs_lock,
    .unlock = cohort_mcs_mcs_unlock,
    .try_lock = cohort_mcs_mcs_try_lock,
    .thread_size = sizeof(struct lb_mcs_node),
    .init = init,
    .tunables = tunables,
    .properties = LB_NO_WRITER_STARVES | LB_NUMA_AWARE,
    .family = "numa",
    .description = "cohort lock: mcs for each domain, and mcs above",
    .flat = "mcs",
};
