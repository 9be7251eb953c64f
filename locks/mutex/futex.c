#include "futex.h"

#include "../base/adapter.h"

bool lb_futex_contend(struct lb_futex *lock, uint64_t deadline_ns)
{
    /*
     * A thread that gets in here cannot know whether others still sleep, so it leaves the lock
     * contended. Pairs with the release in lb_futex_unlock().
     */
    while (atomic_exchange_explicit(&lock->state, LB_FUTEX_CONTENDED, memory_order_acquire) !=
           LB_FUTEX_FREE)
        if (!lb_futex_wait(&lock->state, LB_FUTEX_CONTENDED, deadline_ns))
            return false;
    return true;
}

LB_ADAPT(futex, lock)
LB_ADAPT(futex, unlock)
LB_ADAPT_TRY(futex, try_lock)
LB_ADAPT_TIMED(futex, timed_lock)

const struct lb_lock_type lb_futex_type = {
    .name = "futex",
    .size = sizeof(struct lb_futex),
    .lock = futex_lock,
    .unlock = futex_unlock,
    .try_lock = futex_try_lock,
    .timed_lock = futex_timed_lock,
    .properties = LB_PARKS,
    .family = "park",
    .description = "three-state futex mutex",
};
