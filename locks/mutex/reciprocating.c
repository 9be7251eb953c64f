#include "reciprocating.h"

#include "../base/adapter.h"

LB_ADAPT_WITH(reciprocating, lock, self->state)
LB_ADAPT_WITH(reciprocating, unlock, self->state)
LB_ADAPT_TRY_WITH(reciprocating, try_lock, self->state)

const struct lb_lock_type lb_reciprocating_type = {
    .name = "reciprocating",
    .size = sizeof(struct lb_reciprocating),
    .lock = reciprocating_lock,
    .unlock = reciprocating_unlock,
    .try_lock = reciprocating_try_lock,
    .thread_size = sizeof(struct lb_reciprocating_node),
    .properties = LB_NO_WRITER_STARVES,
    .family = "queue",
    .description = "admits waiters in batches, newest first",
};
