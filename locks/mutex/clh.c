#include "clh.h"

#include "../base/adapter.h"

LB_ADAPT_WITH(clh, lock, self->state)
LB_ADAPT_WITH(clh, unlock, self->state)

const struct lb_lock_type lb_clh_type = {
    .name = "clh",
    .size = sizeof(struct lb_clh),
    .lock = clh_lock,
    .unlock = clh_unlock,
    .thread_size = sizeof(struct lb_clh_node),
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "queue",
    .description = "an implicit queue; each waiter watches the one ahead",
};
