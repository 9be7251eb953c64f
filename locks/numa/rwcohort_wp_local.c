#include "rwcohort_wp_local.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(rwcohort_wp_local, lb_domain)

static const struct lb_tunable tunables[] = {LB_TUNABLE_PASS_LIMIT, LB_TUNABLE_WAIT_LIMIT, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    struct instance *instance = lock;
    int error = place_locals(instance, config);

    lb_rwcohort_wp_local_init(&instance->lock, instance->locals, config->domains);
    lb_rwcohort_wp_local_tune(&instance->lock, (unsigned)config->tunables[0],
                              (unsigned)config->tunables[1]);
    return error;
}

LB_ADAPT_WITH(rwcohort_wp_local, lock, local(lock, self))
LB_ADAPT_WITH(rwcohort_wp_local, unlock, local(lock, self))
LB_ADAPT_WITH(rwcohort_wp_local, lock_shared, local(lock, self))
LB_ADAPT_WITH(rwcohort_wp_local, unlock_shared, local(lock, self))
LB_ADAPT_TRY_WITH(rwcohort_wp_local, try_lock, local(lock, self))
LB_ADAPT_TRY_WITH(rwcohort_wp_local, try_lock_shared, local(lock, self))

const struct lb_lock_type lb_rwcohort_wp_local_type = {
    .name = "rwcohort-wp-local",
    .size = sizeof(struct instance),
    .lock = rwcohort_wp_local_lock,
    .unlock = rwcohort_wp_local_unlock,
    .lock_shared = rwcohort_wp_local_lock_shared,
    .unlock_shared = rwcohort_wp_local_unlock_shared,
    .try_lock = rwcohort_wp_local_try_lock,
    .try_lock_shared = rwcohort_wp_local_try_lock_shared,
    .init = init,
    .tunables = tunables,
    .properties = LB_NO_READER_STARVES | LB_NUMA_AWARE,
    .family = "numa",
    .description = "rwcohort-wp with a reader count for each domain",
    .flat = "spin-rw",
};
