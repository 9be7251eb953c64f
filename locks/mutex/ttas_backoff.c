#include "ttas_backoff.h"

#include "../base/adapter.h"
#include "../base/tunables.h"

static const struct lb_tunable tunables[] = {LB_TUNABLE_BACKOFF_MIN, LB_TUNABLE_BACKOFF_MAX, {0}};

static int init(void *lock, const struct lb_lock_config *config)
{
    lb_ttas_backoff_tune(lock, (unsigned)config->tunables[0], (unsigned)config->tunables[1]);
    return 0;
}

LB_ADAPT(ttas_backoff, lock)
LB_ADAPT(ttas_backoff, unlock)
LB_ADAPT_TRY(ttas_backoff, try_lock)

const struct lb_lock_type lb_ttas_backoff_type = {
    .name = "ttas-backoff",
    .size = sizeof(struct lb_ttas_backoff),
    .lock = ttas_backoff_lock,
    .unlock = ttas_backoff_unlock,
    .try_lock = ttas_backoff_try_lock,
    .init = init,
    .tunables = tunables,
    .family = "spin",
    .description = "ttas with exponential back-off",
};
