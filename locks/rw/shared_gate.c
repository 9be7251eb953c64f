#include "shared_gate.h"

#include "../base/adapter.h"

LB_ADAPT_LIFETIME(shared_gate)

LB_ADAPT(shared_gate, lock)
LB_ADAPT(shared_gate, unlock)
LB_ADAPT(shared_gate, lock_shared)
LB_ADAPT(shared_gate, unlock_shared)
LB_ADAPT_TRY(shared_gate, try_lock)
LB_ADAPT_TRY(shared_gate, try_lock_shared)
LB_ADAPT_TIMED(shared_gate, timed_lock)
LB_ADAPT_TIMED(shared_gate, timed_lock_shared)

const struct lb_lock_type lb_shared_gate_type = {
    .name = "shared-gate",
    .size = sizeof(struct lb_shared_gate),
    .lock = shared_gate_lock,
    .unlock = shared_gate_unlock,
    .lock_shared = shared_gate_lock_shared,
    .unlock_shared = shared_gate_unlock_shared,
    .try_lock = shared_gate_try_lock,
    .try_lock_shared = shared_gate_try_lock_shared,
    .timed_lock = shared_gate_timed_lock,
    .timed_lock_shared = shared_gate_timed_lock_shared,
    .init = shared_gate_init,
    .destroy = shared_gate_destroy,
    .properties = LB_PARKS,
    .family = "rw",
    .description = "Terekhov's two gates, on a pthread mutex",
};
