#include "twa.h"

#include "../base/adapter.h"

LB_ALIGNAS(LB_CACHE_LINE) atomic_uint lb_twa_waiting_array[LB_TWA_SLOTS];

LB_ADAPT(twa, lock)
LB_ADAPT(twa, unlock)
LB_ADAPT_TRY(twa, try_lock)

const struct lb_lock_type lb_twa_type = {
    .name = "twa",
    .size = sizeof(struct lb_twa),
    .lock = twa_lock,
    .unlock = twa_unlock,
    .try_lock = twa_try_lock,
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "spin",
    .description = "ticket lock whose distant waiters watch a shared array",
};
