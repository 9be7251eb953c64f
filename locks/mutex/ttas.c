#include "ttas.h"

#include "../base/adapter.h"

LB_ADAPT(ttas, lock)
LB_ADAPT(ttas, unlock)
LB_ADAPT_TRY(ttas, try_lock)

const struct lb_lock_type lb_ttas_type = {
    .name = "ttas",
    .size = sizeof(struct lb_ttas),
    .lock = ttas_lock,
    .unlock = ttas_unlock,
    .try_lock = ttas_try_lock,
    .family = "spin",
    .description = "test-and-test-and-set: waiters only read",
};
