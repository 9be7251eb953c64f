#include "recursive.h"

#include "../base/adapter.h"

LB_ADAPT(recursive, lock)
LB_ADAPT(recursive, unlock)
LB_ADAPT_TRY(recursive, try_lock)
LB_ADAPT_TIMED(recursive, timed_lock)

const struct lb_lock_type lb_recursive_type = {
    .name = "recursive",
    .size = sizeof(struct lb_recursive),
    .lock = recursive_lock,
    .unlock = recursive_unlock,
    .try_lock = recursive_try_lock,
    .timed_lock = recursive_timed_lock,
    .properties = LB_RECURSIVE | LB_PARKS,
    .family = "park",
    .description = "futex mutex that its holder may lock again",
};
