#include "upgrade_cohort.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(upgrade_cohort, lb_domain)

static const struct lb_tunable tunables[] = {LB_TUNABLE_PASS_LIMIT, LB_TUNABLE_WAIT_LIMIT, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    struct instance *instance = lock;
    int error = place_locals(instance, config);

    lb_upgrade_cohort_init(&instance->lock, instance->locals, config->domains);
    lb_upgrade_cohort_tune(&instance->lock, (unsigned)config->tunables[0],
                           (unsigned)config->tunables[1]);
    return error;
}

LB_ADAPT_WITH(upgrade_cohort, lock, local(lock, self))
LB_ADAPT_WITH(upgrade_cohort, unlock, local(lock, self))
LB_ADAPT_WITH(upgrade_cohort, lock_shared, local(lock, self))
LB_ADAPT_WITH(upgrade_cohort, unlock_shared, local(lock, self))
LB_ADAPT_TRY_WITH(upgrade_cohort, try_lock, local(lock, self))
LB_ADAPT_TRY_WITH(upgrade_cohort, try_lock_shared, local(lock, self))
LB_ADAPT_WITH(upgrade_cohort, lock_upgrade, local(lock, self))
LB_ADAPT_WITH(upgrade_cohort, unlock_upgrade, local(lock, self))
LB_ADAPT(upgrade_cohort, upgrade)
LB_ADAPT(upgrade_cohort, downgrade)
LB_ADAPT_WITH(upgrade_cohort, unique_to_shared, local(lock, self))
LB_ADAPT_WITH(upgrade_cohort, upgrade_to_shared, local(lock, self))
LB_ADAPT_TRY_WITH(upgrade_cohort, try_lock_upgrade, local(lock, self))
LB_ADAPT_TRY(upgrade_cohort, try_upgrade)
LB_ADAPT_TRY_WITH(upgrade_cohort, try_shared_to_upgrade, local(lock, self))
LB_ADAPT_TRY_WITH(upgrade_cohort, try_shared_to_unique, local(lock, self))

const struct lb_lock_type lb_upgrade_cohort_type = {
    .name = "upgrade-cohort",
    .size = sizeof(struct instance),
    .lock = upgrade_cohort_lock,
    .unlock = upgrade_cohort_unlock,
    .lock_shared = upgrade_cohort_lock_shared,
    .unlock_shared = upgrade_cohort_unlock_shared,
    .try_lock = upgrade_cohort_try_lock,
    .try_lock_shared = upgrade_cohort_try_lock_shared,
    .lock_upgrade = upgrade_cohort_lock_upgrade,
    .unlock_upgrade = upgrade_cohort_unlock_upgrade,
    .upgrade = upgrade_cohort_upgrade,
    .downgrade = upgrade_cohort_downgrade,
    .unique_to_shared = upgrade_cohort_unique_to_shared,
    .upgrade_to_shared = upgrade_cohort_upgrade_to_shared,
    .try_lock_upgrade = upgrade_cohort_try_lock_upgrade,
    .try_upgrade = upgrade_cohort_try_upgrade,
    .try_shared_to_upgrade = upgrade_cohort_try_shared_to_upgrade,
    .try_shared_to_unique = upgrade_cohort_try_shared_to_unique,
    .init = init,
    .tunables = tunables,
    .properties = LB_NO_WRITER_STARVES | LB_NO_READER_STARVES | LB_NUMA_AWARE,
    .family = "numa",
    .description = "upgrade lock whose upgrader holds a cohort lock",
    .flat = "upgrade-futex",
};
