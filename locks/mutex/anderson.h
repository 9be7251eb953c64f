/*
 * Array lock (Anderson, 1990). FIFO, spins, a cache line for each thread.
 *
 * A ticket picks the slot that its holder watches. A slot holds the last ticket that it admitted
 * rather than a flag, so it needs no resetting, and more threads than slots merely share them.
 */
#ifndef LOCKBENCH_MUTEX_ANDERSON_H
#define LOCKBENCH_MUTEX_ANDERSON_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

struct lb_anderson_slot {
    LB_ALIGNAS(LB_CACHE_LINE) atomic_uint admitted;
};

struct lb_anderson_node {
    unsigned ticket;
};

struct lb_anderson {
    struct lb_anderson_slot *slots;
    unsigned mask;
    LB_ALIGNAS(LB_CACHE_LINE) atomic_uint next;
};

extern const struct lb_lock_type lb_anderson_type;

/* The slots are zeroed, and their count is a power of two so that tickets may wrap. */
static inline void lb_anderson_init(struct lb_anderson *lock, struct lb_anderson_slot *slots,
                                    unsigned count)
{
    lock->slots = slots;
    lock->mask = count - 1;
    atomic_store_explicit(&lock->next, 0, memory_order_relaxed);
}

static inline atomic_uint *lb_anderson_slot_of(struct lb_anderson *lock, unsigned ticket)
{
    return &lock->slots[ticket & lock->mask].admitted;
}

static inline void lb_anderson_lock(struct lb_anderson *lock, struct lb_anderson_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    node->ticket = atomic_fetch_add_explicit(&lock->next, 1, memory_order_relaxed);
    /* Pairs with the release in lb_anderson_unlock(). */
    lb_wait_until_equal(lb_anderson_slot_of(lock, node->ticket), node->ticket);
}

static inline bool lb_anderson_try_lock(struct lb_anderson *lock, struct lb_anderson_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    unsigned ticket = atomic_load_explicit(&lock->next, memory_order_relaxed);

    node->ticket = ticket;
    /* Pairs with the release in lb_anderson_unlock(). */
    return atomic_load_explicit(lb_anderson_slot_of(lock, ticket), memory_order_acquire) ==
               ticket &&
           atomic_compare_exchange_strong_explicit(&lock->next, &ticket, ticket + 1,
                                                   memory_order_relaxed, memory_order_relaxed);
}

static inline void lb_anderson_unlock(struct lb_anderson *lock, struct lb_anderson_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    unsigned next = node->ticket + 1;

    atomic_store_explicit(lb_anderson_slot_of(lock, next), next, memory_order_release);
}

LB_END_DECLS

#endif
