#include "anderson.h"

#include "../base/adapter.h"

static int init(void *lock, const struct lb_lock_config *config)
{
    unsigned count = 1;

    while (count < config->threads)
        count *= 2;

    struct lb_anderson_slot *slots = config->alloc(config, count * sizeof *slots, LB_ANY_DOMAIN);

    if (!slots)
        return LB_ENOMEM;
    lb_anderson_init(lock, slots, count);
    return 0;
}

LB_ADAPT_WITH(anderson, lock, self->state)
LB_ADAPT_WITH(anderson, unlock, self->state)
LB_ADAPT_TRY_WITH(anderson, try_lock, self->state)

const struct lb_lock_type lb_anderson_type = {
    .name = "anderson",
    .size = sizeof(struct lb_anderson),
    .lock = anderson_lock,
    .unlock = anderson_unlock,
    .try_lock = anderson_try_lock,
    .thread_size = sizeof(struct lb_anderson_node),
    .init = init,
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "queue",
    .description = "an array with a slot for each waiter",
};
