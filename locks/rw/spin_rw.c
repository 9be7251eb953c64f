#include "spin_rw.h"

#include "../base/adapter.h"

LB_ADAPT(spin_rw, lock)
LB_ADAPT(spin_rw, unlock)
LB_ADAPT(spin_rw, lock_shared)
LB_ADAPT(spin_rw, unlock_shared)
LB_ADAPT_TRY(spin_rw, try_lock)
LB_ADAPT_TRY(spin_rw, try_lock_shared)

const struct lb_lock_type lb_spin_rw_type = {
    .name = "spin-rw",
    .size = sizeof(struct lb_spin_rw),
    .lock = spin_rw_lock,
    .unlock = spin_rw_unlock,
    .lock_shared = spin_rw_lock_shared,
    .unlock_shared = spin_rw_unlock_shared,
    .try_lock = spin_rw_try_lock,
    .try_lock_shared = spin_rw_try_lock_shared,
    .family = "rw",
    .description = "one-word reader-writer spin lock that prefers writers",
};
