#include "phase_fair.h"

#include "../base/adapter.h"

LB_ADAPT(phase_fair, lock)
LB_ADAPT(phase_fair, unlock)
LB_ADAPT(phase_fair, lock_shared)
LB_ADAPT(phase_fair, unlock_shared)
LB_ADAPT_TRY(phase_fair, try_lock)
LB_ADAPT_TRY(phase_fair, try_lock_shared)

const struct lb_lock_type lb_phase_fair_type = {
    .name = "phase-fair",
    .size = sizeof(struct lb_phase_fair),
    .lock = phase_fair_lock,
    .unlock = phase_fair_unlock,
    .lock_shared = phase_fair_lock_shared,
    .unlock_shared = phase_fair_unlock_shared,
    .try_lock = phase_fair_try_lock,
    .try_lock_shared = phase_fair_try_lock_shared,
    .properties = LB_FIFO | LB_NO_WRITER_STARVES | LB_NO_READER_STARVES,
    .family = "rw",
    .description = "readers and writers take turns",
};
