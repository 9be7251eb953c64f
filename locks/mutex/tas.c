#include "tas.h"

#include "../base/adapter.h"

LB_ADAPT(tas, lock)
LB_ADAPT(tas, unlock)
LB_ADAPT_TRY(tas, try_lock)

const struct lb_lock_type lb_tas_type = {
    .name = "tas",
    .size = sizeof(struct lb_tas),
    .lock = tas_lock,
    .unlock = tas_unlock,
    .try_lock = tas_try_lock,
    .family = "spin",
    .description = "test-and-set: every waiter keeps writing",
};
