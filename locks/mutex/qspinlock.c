#include "qspinlock.h"

#include "../base/adapter.h"

LB_ADAPT_WITH(qspinlock, lock, self->state)
LB_ADAPT(qspinlock, unlock)
LB_ADAPT_TRY(qspinlock, try_lock)

const struct lb_lock_type lb_qspinlock_type = {
    .name = "qspinlock",
    .size = sizeof(struct lb_qspinlock),
    .lock = qspinlock_lock,
    .unlock = qspinlock_unlock,
    .try_lock = qspinlock_try_lock,
    .thread_size = sizeof(struct lb_qspinlock_node),
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "queue",
    .description = "Linux's queued spin lock",
};
