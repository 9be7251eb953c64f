#include "upgrade_flags.h"

#include "../base/adapter.h"

#define WRITER LB_UPGRADE_FLAGS_WRITER
#define UPGRADER LB_UPGRADE_FLAGS_UPGRADER
#define PENDING LB_UPGRADE_FLAGS_PENDING
#define READERS LB_UPGRADE_FLAGS_READERS

int lb_upgrade_flags_init(struct lb_upgrade_flags *lock)
{
    atomic_init(&lock->state, 0);
    return lb_gates_init(&lock->gates);
}

void lb_upgrade_flags_destroy(struct lb_upgrade_flags *lock)
{
    lb_gates_destroy(&lock->gates);
}

static bool add_unless(struct lb_upgrade_flags *lock, unsigned change, unsigned obstacles)
{
    unsigned state = atomic_load_explicit(&lock->state, memory_order_relaxed);

    /* Pairs with the releases in descend() and lb_upgrade_flags_unlock_shared(). */
    while (!(state & obstacles) && (state & READERS) != READERS)
        if (atomic_compare_exchange_weak_explicit(&lock->state, &state, state + change,
                                                  memory_order_acquire, memory_order_relaxed))
            return true;
    return false;
}

static void climb(struct lb_upgrade_flags *lock, bool (*attempt)(struct lb_upgrade_flags *),
                  pthread_cond_t *gate)
{
    if (attempt(lock))
        return;
    pthread_mutex_lock(&lock->gates.mutex);
    while (!attempt(lock))
        lb_gates_wait(&lock->gates, gate, LB_FOREVER);
    pthread_mutex_unlock(&lock->gates.mutex);
}

/* `from` and `to` are what each mode adds to the word. */
static void descend(struct lb_upgrade_flags *lock, unsigned from, unsigned to)
{
    pthread_mutex_lock(&lock->gates.mutex);
    unsigned before = atomic_fetch_sub_explicit(&lock->state, from - to, memory_order_release);
    unsigned after = before - from + to;

    if (from != 1 || (before & READERS) == READERS)
        pthread_cond_broadcast(&lock->gates.gate1);
    /* All of gate 2: the one thread that can go on may be asleep behind writers that cannot. */
    if (!(after & READERS))
        pthread_cond_broadcast(&lock->gates.gate2);
    pthread_mutex_unlock(&lock->gates.mutex);
}

bool lb_upgrade_flags_try_lock(struct lb_upgrade_flags *lock)
{
    return add_unless(lock, WRITER, ~0u);
}

bool lb_upgrade_flags_try_lock_shared(struct lb_upgrade_flags *lock)
{
    return add_unless(lock, 1, WRITER | PENDING);
}

bool lb_upgrade_flags_try_lock_upgrade(struct lb_upgrade_flags *lock)
{
    return add_unless(lock, UPGRADER, WRITER | UPGRADER);
}

bool lb_upgrade_flags_try_upgrade(struct lb_upgrade_flags *lock)
{
    return add_unless(lock, WRITER - UPGRADER, READERS);
}

static bool try_finish_upgrade(struct lb_upgrade_flags *lock)
{
    return add_unless(lock, WRITER - UPGRADER - PENDING, READERS);
}

void lb_upgrade_flags_lock(struct lb_upgrade_flags *lock)
{
    climb(lock, lb_upgrade_flags_try_lock, &lock->gates.gate2);
}

void lb_upgrade_flags_lock_shared(struct lb_upgrade_flags *lock)
{
    climb(lock, lb_upgrade_flags_try_lock_shared, &lock->gates.gate1);
}

void lb_upgrade_flags_lock_upgrade(struct lb_upgrade_flags *lock)
{
    climb(lock, lb_upgrade_flags_try_lock_upgrade, &lock->gates.gate1);
}

void lb_upgrade_flags_upgrade(struct lb_upgrade_flags *lock)
{
    if (lb_upgrade_flags_try_upgrade(lock))
        return;
    atomic_fetch_or_explicit(&lock->state, PENDING, memory_order_relaxed);
    climb(lock, try_finish_upgrade, &lock->gates.gate2);
}

void lb_upgrade_flags_unlock_shared(struct lb_upgrade_flags *lock)
{
    unsigned state = atomic_load_explicit(&lock->state, memory_order_relaxed);

    /* Only the last reader, or the one that frees a place in a full count, can end a wait. */
    while ((state & READERS) > 1 && (state & READERS) < READERS)
        if (atomic_compare_exchange_weak_explicit(&lock->state, &state, state - 1,
                                                  memory_order_release, memory_order_relaxed))
            return;
    descend(lock, 1, 0);
}

void lb_upgrade_flags_unlock(struct lb_upgrade_flags *lock)
{
    descend(lock, WRITER, 0);
}

void lb_upgrade_flags_unlock_upgrade(struct lb_upgrade_flags *lock)
{
    descend(lock, UPGRADER, 0);
}

void lb_upgrade_flags_downgrade(struct lb_upgrade_flags *lock)
{
    descend(lock, WRITER, UPGRADER);
}

void lb_upgrade_flags_unique_to_shared(struct lb_upgrade_flags *lock)
{
    descend(lock, WRITER, 1);
}

LB_ADAPT_LIFETIME(upgrade_flags)

LB_ADAPT(upgrade_flags, lock)
LB_ADAPT(upgrade_flags, unlock)
LB_ADAPT(upgrade_flags, lock_shared)
LB_ADAPT(upgrade_flags, unlock_shared)
LB_ADAPT(upgrade_flags, lock_upgrade)
LB_ADAPT(upgrade_flags, unlock_upgrade)
LB_ADAPT(upgrade_flags, upgrade)
LB_ADAPT(upgrade_flags, downgrade)
LB_ADAPT(upgrade_flags, unique_to_shared)
LB_ADAPT_TRY(upgrade_flags, try_lock)
LB_ADAPT_TRY(upgrade_flags, try_lock_shared)
LB_ADAPT_TRY(upgrade_flags, try_lock_upgrade)
LB_ADAPT_TRY(upgrade_flags, try_upgrade)

const struct lb_lock_type lb_upgrade_flags_type = {
    .name = "upgrade-flags",
    .size = sizeof(struct lb_upgrade_flags),
    .lock = upgrade_flags_lock,
    .unlock = upgrade_flags_unlock,
    .lock_shared = upgrade_flags_lock_shared,
    .unlock_shared = upgrade_flags_unlock_shared,
    .lock_upgrade = upgrade_flags_lock_upgrade,
    .unlock_upgrade = upgrade_flags_unlock_upgrade,
    .upgrade = upgrade_flags_upgrade,
    .downgrade = upgrade_flags_downgrade,
    .unique_to_shared = upgrade_flags_unique_to_shared,
    .try_lock = upgrade_flags_try_lock,
    .try_lock_shared = upgrade_flags_try_lock_shared,
    .try_lock_upgrade = upgrade_flags_try_lock_upgrade,
    .try_upgrade = upgrade_flags_try_upgrade,
    .init = upgrade_flags_init,
    .destroy = upgrade_flags_destroy,
    .properties = LB_PARKS,
    .family = "upgrade",
    .description = "one atomic word and two gates; readers can starve a writer",
};
