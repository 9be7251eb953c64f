#include "spin_poison.h"

#include "../base/adapter.h"

static bool spin_poison_try_lock(void *lock, struct lb_thread *self)
{
    (void)self;
    return lb_spin_poison_try_lock(lock) != LB_BUSY;
}

LB_ADAPT(spin_poison, lock)
LB_ADAPT(spin_poison, unlock)

const struct lb_lock_type lb_spin_poison_type = {
    .name = "spin-poison",
    .size = sizeof(struct lb_spin_poison),
    .lock = spin_poison_lock,
    .unlock = spin_poison_unlock,
    .try_lock = spin_poison_try_lock,
    .family = "spin",
    .description = "spin lock that reports a holder's failure to the next",
};
