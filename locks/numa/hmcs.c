#include "hmcs.h"

#include "../base/tunables.h"
#include "adapter.h"

LB_DEFINE_INSTANCE(hmcs, lb_hmcs)

static const struct lb_tunable tunables[] = {LB_TUNABLE_PASS_LIMIT, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    struct instance *instance = lock;
    int error = place_locals(instance, config);

    for (unsigned i = 0; !error && i < config->domains; i++)
        lb_hmcs_init(instance->locals[i], &instance->lock, (unsigned)config->tunables[0]);
    return error;
}

static void hmcs_lock(void *lock, struct lb_thread *self)
{
    lb_hmcs_lock(local(lock, self), self->state);
}

static void hmcs_unlock(void *lock, struct lb_thread *self)
{
    lb_hmcs_unlock(local(lock, self), self->state);
}

static bool hmcs_try_lock(void *lock, struct lb_thread *self)
{
    return lb_hmcs_try_lock(local(lock, self), self->state);
}

const struct lb_lock_type lb_hmcs_type = {
    .name = "hmcs",
    .size = sizeof(struct instance),
    .lock = hmcs_lock,
    .unlock = hmcs_unlock,
    .try_lock = hmcs_try_lock,
    .thread_size = sizeof(struct lb_mcs_node),
    .init = init,
    .tunables = tunables,
    .properties = LB_NO_WRITER_STARVES | LB_NUMA_AWARE,
    .family = "numa",
    .description = "a tree of mcs locks, here of two levels",
    .flat = "mcs",
};
