/*
 * Fair reader-writer ticket lock (Mellor-Crummey and Scott, 1991). FIFO, spins, 16 bytes.
 *
 * Everybody enters in order of arrival, so only readers that arrive in a row share the lock.
 */
#ifndef LOCKBENCH_RW_TASK_FAIR_H
#define LOCKBENCH_RW_TASK_FAIR_H

#include "../base/spinning.h"

LB_BEGIN_DECLS

/* When writers wrap they carry into the readers, but in both words alike. */
#define LB_TASK_FAIR_WRITER UINT64_C(1)
#define LB_TASK_FAIR_READER (UINT64_C(1) << 32)
#define LB_TASK_FAIR_WRITERS (LB_TASK_FAIR_READER - 1)

struct lb_task_fair {
    LB_ATOMIC(uint64_t) requests;
    LB_ATOMIC(uint64_t) completions;
};

extern const struct lb_lock_type lb_task_fair_type;

/* Whether those of the `earlier` requests that count as `rivals` are complete. */
static inline bool lb_task_fair_is_clear(struct lb_task_fair *lock, uint64_t earlier,
                                         uint64_t rivals)
{
    /* Pairs with the releases in both unlocks. */
    return !((atomic_load_explicit(&lock->completions, memory_order_acquire) ^ earlier) & rivals);
}

LB_SLOW_PATH void lb_task_fair_await(struct lb_task_fair *lock, uint64_t earlier, uint64_t rivals)
{
    struct lb_wait wait = LB_WAIT_INIT;

    do
        lb_wait_once(&wait);
    while (!lb_task_fair_is_clear(lock, earlier, rivals));
}

static inline void lb_task_fair_enter(struct lb_task_fair *lock, uint64_t request, uint64_t rivals)
{
    LB_RETURN_IF_SINGLE_THREADED();
    uint64_t earlier = atomic_fetch_add_explicit(&lock->requests, request, memory_order_relaxed);

    if (LB_UNLIKELY(!lb_task_fair_is_clear(lock, earlier, rivals)))
        lb_task_fair_await(lock, earlier, rivals);
}

static inline bool lb_task_fair_try_enter(struct lb_task_fair *lock, uint64_t request,
                                          uint64_t rivals)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    uint64_t earlier = atomic_load_explicit(&lock->requests, memory_order_relaxed);

    while (lb_task_fair_is_clear(lock, earlier, rivals))
        if (atomic_compare_exchange_weak_explicit(&lock->requests, &earlier, earlier + request,
                                                  memory_order_relaxed, memory_order_relaxed))
            return true;
    return false;
}

static inline void lb_task_fair_lock(struct lb_task_fair *lock)
{
    lb_task_fair_enter(lock, LB_TASK_FAIR_WRITER, UINT64_MAX);
}

static inline bool lb_task_fair_try_lock(struct lb_task_fair *lock)
{
    return lb_task_fair_try_enter(lock, LB_TASK_FAIR_WRITER, UINT64_MAX);
}

static inline void lb_task_fair_unlock(struct lb_task_fair *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    /* Nobody else can complete while a writer is inside. */
    uint64_t done = atomic_load_explicit(&lock->completions, memory_order_relaxed);

    atomic_store_explicit(&lock->completions, done + LB_TASK_FAIR_WRITER, memory_order_release);
}

static inline void lb_task_fair_lock_shared(struct lb_task_fair *lock)
{
    lb_task_fair_enter(lock, LB_TASK_FAIR_READER, LB_TASK_FAIR_WRITERS);
}

static inline bool lb_task_fair_try_lock_shared(struct lb_task_fair *lock)
{
    return lb_task_fair_try_enter(lock, LB_TASK_FAIR_READER, LB_TASK_FAIR_WRITERS);
}

static inline void lb_task_fair_unlock_shared(struct lb_task_fair *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_fetch_add_explicit(&lock->completions, LB_TASK_FAIR_READER, memory_order_release);
}

LB_END_DECLS

#endif
