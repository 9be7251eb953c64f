/*
 * The one-word reader-writer lock, which a writer can poison. Prefers writers, spins, 4 bytes.
 *
 * Readers and writers alike are told of the poison, until a holder clears it.
 */
#ifndef LOCKBENCH_RW_SPIN_RW_POISON_H
#define LOCKBENCH_RW_SPIN_RW_POISON_H

#include "../base/poison.h"
#include "spin_rw.h"

LB_BEGIN_DECLS

struct lb_spin_rw_poison {
    struct lb_spin_rw rw; /* its spare bit is the poison, which the lock itself orders */
};

extern const struct lb_lock_type lb_spin_rw_poison_type;

/* Any thread may ask, but only a holder's answer stays true. */
static inline bool lb_spin_rw_poison_is_poisoned(struct lb_spin_rw_poison *lock)
{
    return atomic_load_explicit(&lock->rw.state, memory_order_relaxed) & LB_SPIN_RW_SPARE;
}

static inline enum lb_poison_status lb_spin_rw_poison_status(struct lb_spin_rw_poison *lock)
{
    return lb_spin_rw_poison_is_poisoned(lock) ? LB_POISONED : LB_ACQUIRED;
}

static inline enum lb_poison_status lb_spin_rw_poison_lock(struct lb_spin_rw_poison *lock)
{
    lb_spin_rw_lock(&lock->rw);
    return lb_spin_rw_poison_status(lock);
}

static inline enum lb_poison_status lb_spin_rw_poison_try_lock(struct lb_spin_rw_poison *lock)
{
    return lb_spin_rw_try_lock(&lock->rw) ? lb_spin_rw_poison_status(lock) : LB_BUSY;
}

static inline void lb_spin_rw_poison_unlock(struct lb_spin_rw_poison *lock)
{
    lb_spin_rw_unlock(&lock->rw);
}

static inline enum lb_poison_status lb_spin_rw_poison_lock_shared(struct lb_spin_rw_poison *lock)
{
    lb_spin_rw_lock_shared(&lock->rw);
    return lb_spin_rw_poison_status(lock);
}

static inline enum lb_poison_status
lb_spin_rw_poison_try_lock_shared(struct lb_spin_rw_poison *lock)
{
    return lb_spin_rw_try_lock_shared(&lock->rw) ? lb_spin_rw_poison_status(lock) : LB_BUSY;
}

static inline void lb_spin_rw_poison_unlock_shared(struct lb_spin_rw_poison *lock)
{
    lb_spin_rw_unlock_shared(&lock->rw);
}

/* For the writer, which still has to unlock. */
static inline void lb_spin_rw_poison_poison(struct lb_spin_rw_poison *lock)
{
    atomic_fetch_or_explicit(&lock->rw.state, LB_SPIN_RW_SPARE, memory_order_relaxed);
}

static inline void lb_spin_rw_poison_clear(struct lb_spin_rw_poison *lock)
{
    atomic_fetch_and_explicit(&lock->rw.state, ~LB_SPIN_RW_SPARE, memory_order_relaxed);
}

LB_END_DECLS

#endif
