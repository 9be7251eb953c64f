/* The futex mutex, which its holder may lock again and must unlock as often. Unfair, parks. */
#ifndef LOCKBENCH_MUTEX_RECURSIVE_H
#define LOCKBENCH_MUTEX_RECURSIVE_H

#include "futex.h"

#include <pthread.h>

LB_BEGIN_DECLS

struct lb_recursive {
    struct lb_futex mutex;
    /*
     * The holder, or 0. Relaxed throughout: a thread can find itself here only by reading its own
     * store, and it clears that before it lets go.
     */
    atomic_uintptr_t owner;
    uint64_t extra; /* acquisitions beyond the first */
};

extern const struct lb_lock_type lb_recursive_type;

static inline bool lb_recursive_is_mine(struct lb_recursive *lock)
{
    return atomic_load_explicit(&lock->owner, memory_order_relaxed) == (uintptr_t)pthread_self();
}

static inline bool lb_recursive_try_lock(struct lb_recursive *lock)
{
    if (lb_recursive_is_mine(lock))
        lock->extra++;
    else if (lb_futex_try_lock(&lock->mutex))
        atomic_store_explicit(&lock->owner, (uintptr_t)pthread_self(), memory_order_relaxed);
    else
        return false;
    return true;
}

static inline bool lb_recursive_timed_lock(struct lb_recursive *lock, uint64_t deadline_ns)
{
    if (lb_recursive_try_lock(lock))
        return true;
    if (!lb_futex_contend(&lock->mutex, deadline_ns))
        return false;
    atomic_store_explicit(&lock->owner, (uintptr_t)pthread_self(), memory_order_relaxed);
    return true;
}

static inline void lb_recursive_lock(struct lb_recursive *lock)
{
    lb_recursive_timed_lock(lock, LB_FOREVER);
}

static inline void lb_recursive_unlock(struct lb_recursive *lock)
{
    if (lock->extra > 0) {
        lock->extra--;
        return;
    }
    atomic_store_explicit(&lock->owner, 0, memory_order_relaxed);
    lb_futex_unlock(&lock->mutex);
}

LB_END_DECLS

#endif
