#include "mcs.h"

#include "../base/adapter.h"

LB_ADAPT_NODE(mcs, lock)
LB_ADAPT_NODE(mcs, unlock)
LB_ADAPT_NODE_TRY(mcs, try_lock)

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
