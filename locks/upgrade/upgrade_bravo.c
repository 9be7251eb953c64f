#include "upgrade_bravo.h"

#include "../base/adapter.h"

LB_ADAPT(upgrade_bravo, lock)
LB_ADAPT(upgrade_bravo, unlock)
LB_ADAPT_WITH(upgrade_bravo, lock_shared, self->state)
LB_ADAPT_WITH(upgrade_bravo, unlock_shared, self->state)
LB_ADAPT_TRY(upgrade_bravo, try_lock)
LB_ADAPT_TRY_WITH(upgrade_bravo, try_lock_shared, self->state)
LB_ADAPT(upgrade_bravo, lock_upgrade)
LB_ADAPT(upgrade_bravo, unlock_upgrade)
LB_ADAPT(upgrade_bravo, upgrade)
LB_ADAPT(upgrade_bravo, downgrade)
LB_ADAPT(upgrade_bravo, unique_to_shared)
LB_ADAPT(upgrade_bravo, upgrade_to_shared)
LB_ADAPT_TRY(upgrade_bravo, try_lock_upgrade)
LB_ADAPT_TRY(upgrade_bravo, try_upgrade)

const struct lb_lock_type lb_upgrade_bravo_type = {
    .name = "upgrade-bravo",
    .size = sizeof(struct lb_upgrade_bravo),
    .lock = upgrade_bravo_lock,
    .unlock = upgrade_bravo_unlock,
    .lock_shared = upgrade_bravo_lock_shared,
    .unlock_shared = upgrade_bravo_unlock_shared,
    .try_lock = upgrade_bravo_try_lock,
    .try_lock_shared = upgrade_bravo_try_lock_shared,
    .lock_upgrade = upgrade_bravo_lock_upgrade,
    .unlock_upgrade = upgrade_bravo_unlock_upgrade,
    .upgrade = upgrade_bravo_upgrade,
    .downgrade = upgrade_bravo_downgrade,
    .unique_to_shared = upgrade_bravo_unique_to_shared,
    .upgrade_to_shared = upgrade_bravo_upgrade_to_shared,
    .try_lock_upgrade = upgrade_bravo_try_lock_upgrade,
    .try_upgrade = upgrade_bravo_try_upgrade,
    .thread_size = sizeof(struct lb_bravo_reader),
    .properties = LB_NO_WRITER_STARVES | LB_NO_READER_STARVES | LB_PARKS,
    .family = "upgrade",
    .description = "upgrade-futex, with a fast path that readers do not share",
};
