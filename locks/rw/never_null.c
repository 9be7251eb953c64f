#include "never_null.h"

#include "../base/adapter.h"

static int init(void *lock, const struct lb_lock_config *config)
{
    (void)config;
    lb_never_null_init(lock);
    return 0;
}

LB_ADAPT(never_null, lock)
LB_ADAPT(never_null, unlock)
LB_ADAPT(never_null, lock_shared)
LB_ADAPT(never_null, unlock_shared)
LB_ADAPT_TRY(never_null, try_lock)
LB_ADAPT_TRY(never_null, try_lock_shared)

const struct lb_lock_type lb_never_null_type = {
    .name = "never-null",
    .size = sizeof(struct lb_never_null),
    .lock = never_null_lock,
    .unlock = never_null_unlock,
    .lock_shared = never_null_lock_shared,
    .unlock_shared = never_null_unlock_shared,
    .try_lock = never_null_try_lock,
    .try_lock_shared = never_null_try_lock_shared,
    .init = init,
    .family = "rw",
    .description = "reader-writer spin lock whose zero means not yet constructed",
};
