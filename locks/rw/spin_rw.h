/*
 * One-word reader-writer lock. Prefers writers, spins, 4 bytes.
 *
 * One writer at a time announces itself, which holds back new readers; a stream of writers can
 * therefore starve them.
 */
#ifndef LOCKBENCH_RW_SPIN_RW_H
#define LOCKBENCH_RW_SPIN_RW_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

#define LB_SPIN_RW_WRITER (1u << 31)
#define LB_SPIN_RW_WAITING (1u << 30) /* belongs to the writer that set it */
#define LB_SPIN_RW_SPARE (1u << 29)   /* never touched here; spin_rw_poison.h uses it */
#define LB_SPIN_RW_READERS (LB_SPIN_RW_SPARE - 1)

struct lb_spin_rw {
    atomic_uint state;
};

extern const struct lb_lock_type lb_spin_rw_type;

/* Adds `change` to the word unless one of `obstacles` is set in it. */
static inline bool lb_spin_rw_add_unless(struct lb_spin_rw *lock, unsigned change,
                                         unsigned obstacles)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    unsigned state = atomic_load_explicit(&lock->state, memory_order_relaxed);

    /* A full count of readers is an obstacle too: one more would carry into the flags. */
    while (!(state & obstacles) && (state & LB_SPIN_RW_READERS) != LB_SPIN_RW_READERS)
        /* Pairs with the releases in both unlocks. */
        if (atomic_compare_exchange_weak_explicit(&lock->state, &state, state + change,
                                                  memory_order_acquire, memory_order_relaxed))
            return true;
    return false;
}

static inline bool lb_spin_rw_try_lock(struct lb_spin_rw *lock)
{
    return lb_spin_rw_add_unless(lock, LB_SPIN_RW_WRITER, ~LB_SPIN_RW_SPARE);
}

LB_SLOW_PATH void lb_spin_rw_contend(struct lb_spin_rw *lock)
{
    struct lb_wait wait = LB_WAIT_INIT;

    while (!lb_spin_rw_add_unless(lock, LB_SPIN_RW_WAITING, LB_SPIN_RW_WAITING))
        lb_wait_once(&wait);
    while (!lb_spin_rw_add_unless(lock, LB_SPIN_RW_WRITER - LB_SPIN_RW_WAITING,
                                  LB_SPIN_RW_WRITER | LB_SPIN_RW_READERS))
        lb_wait_once(&wait);
}

static inline void lb_spin_rw_lock(struct lb_spin_rw *lock)
{
    if (LB_UNLIKELY(!lb_spin_rw_try_lock(lock)))
        lb_spin_rw_contend(lock);
}

static inline void lb_spin_rw_unlock(struct lb_spin_rw *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    /* Not a store of zero, which would wipe out the next writer's announcement. */
    atomic_fetch_sub_explicit(&lock->state, LB_SPIN_RW_WRITER, memory_order_release);
}

static inline bool lb_spin_rw_try_lock_shared(struct lb_spin_rw *lock)
{
    return lb_spin_rw_add_unless(lock, 1, LB_SPIN_RW_WRITER | LB_SPIN_RW_WAITING);
}

LB_SLOW_PATH void lb_spin_rw_contend_shared(struct lb_spin_rw *lock)
{
    struct lb_wait wait = LB_WAIT_INIT;

    do
        lb_wait_once(&wait);
    while (!lb_spin_rw_try_lock_shared(lock));
}

static inline void lb_spin_rw_lock_shared(struct lb_spin_rw *lock)
{
    if (LB_UNLIKELY(!lb_spin_rw_try_lock_shared(lock)))
        lb_spin_rw_contend_shared(lock);
}

static inline void lb_spin_rw_unlock_shared(struct lb_spin_rw *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_fetch_sub_explicit(&lock->state, 1, memory_order_release);
}

LB_END_DECLS

#endif
