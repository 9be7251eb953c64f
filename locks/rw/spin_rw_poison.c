#include "spin_rw_poison.h"

#include "../base/adapter.h"

static bool spin_rw_poison_try_lock(void *lock, struct lb_thread *self)
{
    (void)self;
    return lb_spin_rw_poison_try_lock(lock) != LB_BUSY;
}

static bool spin_rw_poison_try_lock_shared(void *lock, struct lb_thread *self)
{
    (void)self;
    return lb_spin_rw_poison_try_lock_shared(lock) != LB_BUSY;
}

LB_ADAPT(spin_rw_poison, lock)
LB_ADAPT(spin_rw_poison, unlock)
LB_ADAPT(spin_rw_poison, lock_shared)
LB_ADAPT(spin_rw_poison, unlock_shared)

const struct lb_lock_type lb_spin_rw_poison_type = {
    .name = "spin-rw-poison",
    .size = sizeof(struct lb_spin_rw_poison),
    .lock = spin_rw_poison_lock,
    .unlock = spin_rw_poison_unlock,
    .lock_shared = spin_rw_poison_lock_shared,
    .unlock_shared = spin_rw_poison_unlock_shared,
    .try_lock = spin_rw_poison_try_lock,
    .try_lock_shared = spin_rw_poison_try_lock_shared,
    .family = "rw",
    .description = "spin-rw that reports a writer's failure to later holders",
};
