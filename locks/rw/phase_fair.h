/*
 * Phase-fair ticket lock (Brandenburg and Anderson, 2010). Nobody starves, spins, 16 bytes.
 *
 * Writers go in order of arrival, and all the readers that wait go between any two of them. So a
 * reader waits for one writer at most.
 */
#ifndef LOCKBENCH_RW_PHASE_FAIR_H
#define LOCKBENCH_RW_PHASE_FAIR_H

#include "../mutex/ticket.h"

LB_BEGIN_DECLS

#define LB_PHASE_FAIR_WRITER 1u
/*
 * Flips at each write unlock, so that a slow reader can tell the next writer from the last. The
 * paper takes it from the writer's ticket, which would leave no way for an attempt to fail.
 */
#define LB_PHASE_FAIR_PHASE 2u
#define LB_PHASE_FAIR_FLAGS (LB_PHASE_FAIR_WRITER | LB_PHASE_FAIR_PHASE)
#define LB_PHASE_FAIR_READER 4u

struct lb_phase_fair {
    atomic_uint arrived;  /* readers that ever came, above the flags */
    atomic_uint departed; /* readers that ever left */
    struct lb_ticket writers;
};

extern const struct lb_lock_type lb_phase_fair_type;

static inline void lb_phase_fair_lock(struct lb_phase_fair *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    lb_ticket_lock(&lock->writers);
    unsigned arrived =
        atomic_fetch_add_explicit(&lock->arrived, LB_PHASE_FAIR_WRITER, memory_order_relaxed);

    /* Pairs with the release in lb_phase_fair_unlock_shared(). */
    lb_wait_until_equal(&lock->departed, arrived & ~LB_PHASE_FAIR_FLAGS);
}

static inline bool lb_phase_fair_try_lock(struct lb_phase_fair *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    if (!lb_ticket_try_lock(&lock->writers))
        return false;

    /* Pairs with the release in lb_phase_fair_unlock_shared(). */
    unsigned departed = atomic_load_explicit(&lock->departed, memory_order_acquire);
    unsigned arrived = atomic_load_explicit(&lock->arrived, memory_order_relaxed);

    if ((arrived & ~LB_PHASE_FAIR_FLAGS) == departed &&
        atomic_compare_exchange_strong_explicit(&lock->arrived, &arrived,
                                                arrived | LB_PHASE_FAIR_WRITER,
                                                memory_order_relaxed, memory_order_relaxed))
        return true;
    lb_ticket_unlock(&lock->writers);
    return false;
}

static inline void lb_phase_fair_unlock(struct lb_phase_fair *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_fetch_xor_explicit(&lock->arrived, LB_PHASE_FAIR_FLAGS, memory_order_release);
    lb_ticket_unlock(&lock->writers);
}

LB_SLOW_PATH void lb_phase_fair_await_flip(struct lb_phase_fair *lock, unsigned seen)
{
    struct lb_wait wait = LB_WAIT_INIT;

    while (!((atomic_load_explicit(&lock->arrived, memory_order_acquire) ^ seen) &
             LB_PHASE_FAIR_PHASE))
        lb_wait_once(&wait);
}

static inline void lb_phase_fair_lock_shared(struct lb_phase_fair *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    /* This, or the wait, pairs with the release in lb_phase_fair_unlock(). */
    unsigned seen =
        atomic_fetch_add_explicit(&lock->arrived, LB_PHASE_FAIR_READER, memory_order_acquire);

    if (LB_UNLIKELY(seen & LB_PHASE_FAIR_WRITER))
        lb_phase_fair_await_flip(lock, seen);
}

static inline bool lb_phase_fair_try_lock_shared(struct lb_phase_fair *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    unsigned seen = atomic_load_explicit(&lock->arrived, memory_order_relaxed);

    /* Pairs with the release in lb_phase_fair_unlock(). */
    while (!(seen & LB_PHASE_FAIR_WRITER))
        if (atomic_compare_exchange_weak_explicit(&lock->arrived, &seen,
                                                  seen + LB_PHASE_FAIR_READER, memory_order_acquire,
                                                  memory_order_relaxed))
            return true;
    return false;
}

static inline void lb_phase_fair_unlock_shared(struct lb_phase_fair *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_fetch_add_explicit(&lock->departed, LB_PHASE_FAIR_READER, memory_order_release);
}

LB_END_DECLS

#endif
