#include "hemlock.h"

#include "../base/adapter.h"

LB_ADAPT_WITH(hemlock, lock, self->state)
LB_ADAPT_WITH(hemlock, unlock, self->state)
LB_ADAPT_TRY_WITH(hemlock, try_lock, self->state)

const struct lb_lock_type lb_hemlock_type = {
    .name = "hemlock",
    .size = sizeof(struct lb_hemlock),
    .lock = hemlock_lock,
    .unlock = hemlock_unlock,
    .try_lock = hemlock_try_lock,
    .thread_size = sizeof(struct lb_hemlock_node),
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "queue",
    .description = "a queue with one word for each lock and each thread",
};
