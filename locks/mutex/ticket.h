/*
 * Ticket lock (Mellor-Crummey and Scott, 1991). FIFO, spins, 8 bytes.
 *
 * All waiters watch one word, so each release costs each of them a cache miss, and a waiter that is
 * preempted holds up everyone behind it. Any thread may release it.
 */
#ifndef LOCKBENCH_MUTEX_TICKET_H
#define LOCKBENCH_MUTEX_TICKET_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

struct lb_ticket {
    atomic_uint next;    /* the ticket of the next thread to arrive */
    atomic_uint serving; /* the holder's ticket, which only the holder changes */
};

extern const struct lb_lock_type lb_ticket_type;

/*
 * `arrival` orders the taking of the ticket. It is relaxed unless the ticket also tells readers to
 * stay out: see lb_ticket_is_taken().
 */
static inline void lb_ticket_lock_explicit(struct lb_ticket *lock, memory_order arrival)
{
    LB_RETURN_IF_SINGLE_THREADED();
    unsigned ticket = atomic_fetch_add_explicit(&lock->next, 1, arrival);

    /* Pairs with the release in lb_ticket_unlock(). */
    lb_wait_until_equal(&lock->serving, ticket);
}

static inline bool lb_ticket_try_lock_explicit(struct lb_ticket *lock, memory_order arrival)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    /* Pairs with the release in lb_ticket_unlock(). */
    unsigned ticket = atomic_load_explicit(&lock->serving, memory_order_acquire);

    return atomic_compare_exchange_strong_explicit(&lock->next, &ticket, ticket + 1, arrival,
                                                   memory_order_relaxed);
}

static inline void lb_ticket_lock(struct lb_ticket *lock)
{
    lb_ticket_lock_explicit(lock, memory_order_relaxed);
}

static inline bool lb_ticket_try_lock(struct lb_ticket *lock)
{
    return lb_ticket_try_lock_explicit(lock, memory_order_relaxed);
}

static inline void lb_ticket_unlock(struct lb_ticket *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    unsigned ticket = atomic_load_explicit(&lock->serving, memory_order_relaxed);

    atomic_store_explicit(&lock->serving, ticket + 1, memory_order_release);
}

/* For the holder. True stays true until it unlocks, since a waiter cannot leave. */
static inline bool lb_ticket_has_waiters(struct lb_ticket *lock)
{
    unsigned ticket = atomic_load_explicit(&lock->serving, memory_order_relaxed);

    return atomic_load_explicit(&lock->next, memory_order_relaxed) - ticket > 1;
}

/*
 * Whether anyone holds a ticket. False acquires from the last unlock.
 *
 * A reader that announces itself and then calls this, and a writer that arrives and then looks for
 * readers, cannot both miss the other, provided that all four steps are seq_cst.
 */
static inline bool lb_ticket_is_taken(struct lb_ticket *lock)
{
    unsigned serving = atomic_load_explicit(&lock->serving, memory_order_acquire);

    return atomic_load_explicit(&lock->next, memory_order_seq_cst) != serving;
}

LB_END_DECLS

#endif
