#include "rwcohort_wp.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(rwcohort_wp, lb_cohort_tkt_tkt_local)

static const struct lb_tunable tunables[] = {LB_TUNABLE_PASS_LIMIT, LB_TUNABLE_WAIT_LIMIT, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    lb_rwcohort_wp_tune(lock, (unsigned)config->tunables[0], (unsigned)config->tunables[1]);
    return place_locals(lock, config);
}

LB_ADAPT_WITH(rwcohort_wp, lock, local(lock, self))
LB_ADAPT_WITH(rwcohort_wp, unlock, local(lock, self))
LB_ADAPT(rwcohort_wp, lock_shared)
LB_ADAPT(rwcohort_wp, unlock_shared)
LB_ADAPT_TRY_WITH(rwcohort_wp, try_lock, local(lock, self))
LB_ADAPT_TRY(rwcohort_wp, try_lock_shared)

const struct lb_lock_type lb_rwcohort_wp_type = {
    .name = "rwcohort-wp",
    .size = sizeof(struct instance),
    .lock = rwcohort_wp_lock,
    .unlock = rwcohort_wp_unlock,
    .lock_shared = rwcohort_wp_lock_shared,
    .unlock_shared = rwcohort_wp_unlock_shared,
    .try_lock = rwcohort_wp_try_lock,
    .try_lock_shared = rwcohort_wp_try_lock_shared,
    .init = init,
    .tunables = tunables,
    .properties = LB_NO_READER_STARVES | LB_NUMA_AWARE,
    .family = "numa",
    .description = "reader-writer cohort lock that prefers writers",
    .flat = "spin-rw",
};
