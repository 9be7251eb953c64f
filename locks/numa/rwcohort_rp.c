#include "rwcohort_rp.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(rwcohort_rp, lb_cohort_tkt_tkt_local)

static const struct lb_tunable tunables[] = {LB_TUNABLE_PASS_LIMIT, LB_TUNABLE_WAIT_LIMIT, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    lb_rwcohort_rp_tune(lock, (unsigned)config->tunables[0], (unsigned)config->tunables[1]);
    return place_locals(lock, config);
}

LB_ADAPT_WITH(rwcohort_rp, lock, local(lock, self))
LB_ADAPT_WITH(rwcohort_rp, unlock, local(lock, self))
LB_ADAPT(rwcohort_rp, lock_shared)
LB_ADAPT(rwcohort_rp, unlock_shared)
LB_ADAPT_TRY_WITH(rwcohort_rp, try_lock, local(lock, self))
LB_ADAPT_TRY(rwcohort_rp, try_lock_shared)

const struct lb_lock_type lb_rwcohort_rp_type = {
    .name = "rwcohort-rp",
    .size = sizeof(struct instance),
    .lock = rwcohort_rp_lock,
    .unlock = rwcohort_rp_unlock,
    .lock_shared = rwcohort_rp_lock_shared,
    .unlock_shared = rwcohort_rp_unlock_shared,
    .try_lock = rwcohort_rp_try_lock,
    .try_lock_shared = rwcohort_rp_try_lock_shared,
    .init = init,
    .tunables = tunables,
    .properties = LB_NO_WRITER_STARVES | LB_NUMA_AWARE,
    .family = "numa",
    .description = "reader-writer cohort lock that prefers readers",
    .flat = "never-null",
};
