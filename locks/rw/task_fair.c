#include "task_fair.h"

#include "../base/adapter.h"

LB_ADAPT(task_fair, lock)
LB_ADAPT(task_fair, unlock)
LB_ADAPT(task_fair, lock_shared)
LB_ADAPT(task_fair, unlock_shared)
LB_ADAPT_TRY(task_fair, try_lock)
LB_ADAPT_TRY(task_fair, try_lock_shared)

const struct lb_lock_type lb_task_fair_type = {
    .name = "task-fair",
    .size = sizeof(struct lb_task_fair),
    .lock = task_fair_lock,
    .unlock = task_fair_unlock,
    .lock_shared = task_fair_lock_shared,
    .unlock_shared = task_fair_unlock_shared,
    .try_lock = task_fair_try_lock,
    .try_lock_shared = task_fair_try_lock_shared,
    .properties = LB_FIFO | LB_NO_WRITER_STARVES | LB_NO_READER_STARVES,
    .family = "rw",
    .description = "readers and writers enter in order of arrival",
};
