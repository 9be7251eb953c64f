#include "mcs.h"

#include "../base/adapter.h"

LB_ADAPT_WITH(mcs, lock, self->state)
LB_ADAPT_WITH(mcs, unlock, self->state)
LB_ADAPT_TRY_WITH(mcs, try_lock, self->state)

const struct lb_lock_type lb_mcs_type = {
    .name = "mcs",
    .size = sizeof(struct lb_mcs),
    .lock = mcs_lock,
    .unlock = mcs_unlock,
    .try_lock = mcs_try_lock,
    .thread_size = sizeof(struct lb_mcs_node),
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "queue",
    .description = "a linked queue; each waiter watches its own node",
};
