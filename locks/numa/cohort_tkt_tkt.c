#include "cohort_tkt_tkt.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(cohort_tkt_tkt, lb_cohort_tkt_tkt_local)

static const struct lb_tunable tunables[] = {LB_TUNABLE_PASS_LIMIT, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    lb_cohort_tkt_tkt_tune(lock, (unsigned)config->tunables[0]);
    return place_locals(lock, config);
}

LB_ADAPT_WITH(cohort_tkt_tkt, lock, local(lock, self))
LB_ADAPT_WITH(cohort_tkt_tkt, unlock, local(lock, self))
LB_ADAPT_TRY_WITH(cohort_tkt_tkt, try_lock, local(lock, self))

const struct lb_lock_type lb_cohort_tkt_tkt_type = {
    .name = "cohort-tkt-tkt",
    .size = sizeof(struct instance),
    .lock = cohort_tkt_tkt_lock,
    .unlock = cohort_tkt_tkt_unlock,
    .try_lock = cohort_tkt_tkt_try_lock,
    .init = init,
    .tunables = tunables,
    .properties = LB_NO_WRITER_STARVES | LB_NUMA_AWARE,
    .family = "numa",
    .description = "cohort lock: a ticket lock for each domain, and one above",
    .flat = "ticket",
};
