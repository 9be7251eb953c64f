/*
 * Queued spin lock, after Linux's (Long and Zijlstra, 2015). FIFO, spins, 8 bytes.
 *
 * The first waiter only sets a bit, and later ones form an MCS queue whose head watches the word.
 * So a node is needed only while waiting, and a release is one store. Linux numbers its nodes by
 * CPU to fit 4 bytes; a thread has no such number, so the word holds the node's address.
 *
 * The comments write the word as (tail, pending, locked).
 */
#ifndef LOCKBENCH_MUTEX_QSPINLOCK_H
#define LOCKBENCH_MUTEX_QSPINLOCK_H

#include "mcs.h"

LB_BEGIN_DECLS

#define LB_QSPINLOCK_LOCKED UINT64_C(0x001) /* alone in its byte */
#define LB_QSPINLOCK_PENDING UINT64_C(0x100)
#define LB_QSPINLOCK_FLAGS (LB_QSPINLOCK_LOCKED | LB_QSPINLOCK_PENDING)
#define LB_QSPINLOCK_TAIL_SHIFT 2 /* which, with a node's alignment, clears the flags */
#define LB_QSPINLOCK_PENDING_TURNS 512u

struct lb_qspinlock {
    LB_ATOMIC(uint64_t) word;
};

struct lb_qspinlock_node {
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_mcs_node link;
};

extern const struct lb_lock_type lb_qspinlock_type;

/* Returns the word once `flags` are clear in it. Pairs with lb_qspinlock_unlock(). */
static inline uint64_t lb_qspinlock_await_clear(struct lb_qspinlock *lock, uint64_t flags)
{
    struct lb_wait wait = LB_WAIT_INIT;
    uint64_t word;

    while ((word = atomic_load_explicit(&lock->word, memory_order_acquire)) & flags)
        lb_wait_once(&wait);
    return word;
}

static inline bool lb_qspinlock_replace(struct lb_qspinlock *lock, uint64_t before, uint64_t after)
{
    return atomic_compare_exchange_strong_explicit(&lock->word, &before, after,
                                                   memory_order_acquire, memory_order_relaxed);
}

/* Takes the lock without a node, unless somebody else is waiting. */
static inline bool lb_qspinlock_pend(struct lb_qspinlock *lock)
{
    struct lb_wait wait = LB_WAIT_INIT;
    uint64_t word = atomic_load_explicit(&lock->word, memory_order_relaxed);

    /* (0,1,0) is about to become (0,0,1), which saves queueing. */
    for (unsigned turn = 0; word == LB_QSPINLOCK_PENDING && turn < LB_QSPINLOCK_PENDING_TURNS;
         turn++) {
        lb_wait_once(&wait);
        word = atomic_load_explicit(&lock->word, memory_order_relaxed);
    }
    /* (0,0,*) -> (0,1,*) */
    if (word > LB_QSPINLOCK_LOCKED ||
        !lb_qspinlock_replace(lock, word, word | LB_QSPINLOCK_PENDING))
        return false;
    lb_qspinlock_await_clear(lock, LB_QSPINLOCK_LOCKED);
    /* (*,1,0) -> (*,0,1) */
    atomic_fetch_xor_explicit(&lock->word, LB_QSPINLOCK_FLAGS, memory_order_relaxed);
    return true;
}

/* (p,*,*) -> (tail,*,*), and returns p's node. */
static inline struct lb_mcs_node *lb_qspinlock_swap_tail(struct lb_qspinlock *lock, uint64_t tail)
{
    uint64_t word = atomic_load_explicit(&lock->word, memory_order_relaxed);

    /* Releases this node's set-up to the next thread, and acquires the same from the last. */
    while (!atomic_compare_exchange_weak_explicit(&lock->word, &word,
                                                  tail | (word & LB_QSPINLOCK_FLAGS),
                                                  memory_order_acq_rel, memory_order_relaxed))
        continue;
    return (struct lb_mcs_node *)(uintptr_t)((word & ~LB_QSPINLOCK_FLAGS) >>
                                             LB_QSPINLOCK_TAIL_SHIFT);
}

static inline void lb_qspinlock_queue(struct lb_qspinlock *lock, struct lb_mcs_node *node)
{
    uint64_t tail = (uint64_t)(uintptr_t)node << LB_QSPINLOCK_TAIL_SHIFT;

    atomic_store_explicit(&node->next, NULL, memory_order_relaxed);
    struct lb_mcs_node *ahead = lb_qspinlock_swap_tail(lock, tail);

    if (ahead) {
        lb_mcs_link(ahead, node);
        lb_mcs_await(node);
    }
    /* (me,0,0) -> (0,0,1) */
    if (lb_qspinlock_await_clear(lock, LB_QSPINLOCK_FLAGS) == tail &&
        lb_qspinlock_replace(lock, tail, LB_QSPINLOCK_LOCKED))
        return;
    /* (n,0,0) -> (n,0,1): while there is a tail, only the head sets a flag. */
    atomic_fetch_or_explicit(&lock->word, LB_QSPINLOCK_LOCKED, memory_order_relaxed);
    lb_mcs_grant(lb_mcs_await_successor(node), LB_MCS_GRANTED);
}

LB_SLOW_PATH void lb_qspinlock_contend(struct lb_qspinlock *lock, struct lb_qspinlock_node *node)
{
    if (!lb_qspinlock_pend(lock))
        lb_qspinlock_queue(lock, &node->link);
}

static inline bool lb_qspinlock_try_lock(struct lb_qspinlock *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    return lb_qspinlock_replace(lock, 0, LB_QSPINLOCK_LOCKED);
}

static inline void lb_qspinlock_lock(struct lb_qspinlock *lock, struct lb_qspinlock_node *node)
{
    if (LB_UNLIKELY(!lb_qspinlock_try_lock(lock)))
        lb_qspinlock_contend(lock, node);
}

static inline void lb_qspinlock_unlock(struct lb_qspinlock *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    unsigned char *bytes = (unsigned char *)&lock->word;

    /* C11 has no store to part of an atomic, but the processors that Linux runs on all do. */
    __atomic_store_n(&bytes[__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? sizeof(uint64_t) - 1 : 0], 0,
                     __ATOMIC_RELEASE);
}

LB_END_DECLS

#endif
