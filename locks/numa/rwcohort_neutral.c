#include "rwcohort_neutral.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(rwcohort_neutral, lb_cohort_tkt_tkt_local)

static const struct lb_tunable tunables[] = {LB_TUNABLE_PASS_LIMIT, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    lb_rwcohort_neutral_tune(lock, (unsigned)config->tunables[0]);
    return place_locals(lock, config);
}

LB_ADAPT_WITH(rwcohort_neutral, lock, local(lock, self))
LB_ADAPT_WITH(rwcohort_neutral, unlock, local(lock, self))
LB_ADAPT_WITH(rwcohort_neutral, lock_shared, local(lock, self))
LB_ADAPT(rwcohort_neutral, unlock_shared)
LB_ADAPT_TRY_WITH(rwcohort_neutral, try_lock, local(lock, self))
LB_ADAPT_TRY(rwcohort_neutral, try_lock_shared)

const struct lb_lock_type lb_rwcohort_neutral_type = {
    .name = "rwcohort-neutral",
    .size = sizeof(struct instance),
    .lock = rwcohort_neutral_lock,
    .unlock = rwcohort_neutral_unlock,
    .lock_shared = rwcohort_neutral_lock_shared,
    .unlock_shared = rwcohort_neutral_unlock_shared,
    .try_lock = rwcohort_neutral_try_lock,
    .try_lock_shared = rwcohort_neutral_try_lock_shared,
    .init = init,
    .tunables = tunables,
    .properties = LB_NO_WRITER_STARVES | LB_NO_READER_STARVES | LB_NUMA_AWARE,
    .family = "numa",
    .description = "reader-writer cohort lock that prefers neither",
    .flat = "task-fair",
};
