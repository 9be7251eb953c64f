#include "bravo.h"

#include "../base/adapter.h"

LB_ADAPT(bravo, lock)
LB_ADAPT(bravo, unlock)
LB_ADAPT_WITH(bravo, lock_shared, self->state)
LB_ADAPT_WITH(bravo, unlock_shared, self->state)
LB_ADAPT_TRY(bravo, try_lock)
LB_ADAPT_TRY_WITH(bravo, try_lock_shared, self->state)

const struct lb_lock_type lb_bravo_type = {
    .name = "bravo",
    .size = sizeof(struct lb_bravo),
    .lock = bravo_lock,
    .unlock = bravo_unlock,
    .lock_shared = bravo_lock_shared,
    .unlock_shared = bravo_unlock_shared,
    .try_lock = bravo_try_lock,
    .try_lock_shared = bravo_try_lock_shared,
    .thread_size = sizeof(struct lb_bravo_reader),
    .properties = LB_FIFO | LB_NO_WRITER_STARVES | LB_NO_READER_STARVES,
    .family = "rw",
    .description = "phase-fair, with a fast path that readers do not share",
};
