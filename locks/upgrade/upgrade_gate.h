/*
 * Upgrade lock on Terekhov's two gates, after Hinnant's N2406 (2007). Parks.
 *
 * Everybody waits at gate 1 while a writer is past it. That writer then waits at gate 2 for the
 * readers to leave. So neither side is preferred, and the scheduler decides who is next.
 */
#ifndef LOCKBENCH_UPGRADE_UPGRADE_GATE_H
#define LOCKBENCH_UPGRADE_UPGRADE_GATE_H

#include "../plugin.h"
#include "gates.h"

LB_BEGIN_DECLS

struct lb_upgrade_gate {
    struct lb_gates gates; /* its mutex guards the rest */
    uint64_t readers;
    bool writer;   /* past gate 1; the holder once there are no readers */
    bool upgrader; /* never together with `writer` */
};

extern const struct lb_lock_type lb_upgrade_gate_type;

/* 0 or an error number. */
int lb_upgrade_gate_init(struct lb_upgrade_gate *lock);
void lb_upgrade_gate_destroy(struct lb_upgrade_gate *lock);

bool lb_upgrade_gate_timed_lock(struct lb_upgrade_gate *lock, uint64_t deadline_ns);
bool lb_upgrade_gate_timed_lock_shared(struct lb_upgrade_gate *lock, uint64_t deadline_ns);
bool lb_upgrade_gate_timed_lock_upgrade(struct lb_upgrade_gate *lock, uint64_t deadline_ns);
bool lb_upgrade_gate_timed_upgrade(struct lb_upgrade_gate *lock, uint64_t deadline_ns);
bool lb_upgrade_gate_timed_shared_to_upgrade(struct lb_upgrade_gate *lock, uint64_t deadline_ns);
bool lb_upgrade_gate_timed_shared_to_unique(struct lb_upgrade_gate *lock, uint64_t deadline_ns);

void lb_upgrade_gate_unlock(struct lb_upgrade_gate *lock);
void lb_upgrade_gate_unlock_shared(struct lb_upgrade_gate *lock);
void lb_upgrade_gate_unlock_upgrade(struct lb_upgrade_gate *lock);
void lb_upgrade_gate_downgrade(struct lb_upgrade_gate *lock);
void lb_upgrade_gate_unique_to_shared(struct lb_upgrade_gate *lock);
void lb_upgrade_gate_upgrade_to_shared(struct lb_upgrade_gate *lock);

static inline void lb_upgrade_gate_lock(struct lb_upgrade_gate *lock)
{
    lb_upgrade_gate_timed_lock(lock, LB_FOREVER);
}

static inline void lb_upgrade_gate_lock_shared(struct lb_upgrade_gate *lock)
{
    lb_upgrade_gate_timed_lock_shared(lock, LB_FOREVER);
}

static inline void lb_upgrade_gate_lock_upgrade(struct lb_upgrade_gate *lock)
{
    lb_upgrade_gate_timed_lock_upgrade(lock, LB_FOREVER);
}

static inline void lb_upgrade_gate_upgrade(struct lb_upgrade_gate *lock)
{
    lb_upgrade_gate_timed_upgrade(lock, LB_FOREVER);
}

static inline bool lb_upgrade_gate_try_lock(struct lb_upgrade_gate *lock)
{
    return lb_upgrade_gate_timed_lock(lock, 0);
}

static inline bool lb_upgrade_gate_try_lock_shared(struct lb_upgrade_gate *lock)
{
    return lb_upgrade_gate_timed_lock_shared(lock, 0);
}

static inline bool lb_upgrade_gate_try_lock_upgrade(struct lb_upgrade_gate *lock)
{
    return lb_upgrade_gate_timed_lock_upgrade(lock, 0);
}

static inline bool lb_upgrade_gate_try_upgrade(struct lb_upgrade_gate *lock)
{
    return lb_upgrade_gate_timed_upgrade(lock, 0);
}

static inline bool lb_upgrade_gate_try_shared_to_upgrade(struct lb_upgrade_gate *lock)
{
    return lb_upgrade_gate_timed_shared_to_upgrade(lock, 0);
}

static inline bool lb_upgrade_gate_try_shared_to_unique(struct lb_upgrade_gate *lock)
{
    return lb_upgrade_gate_timed_shared_to_unique(lock, 0);
}

/* The inner mutex, which is held only within each call. */
static inline pthread_mutex_t *lb_upgrade_gate_native_handle(struct lb_upgrade_gate *lock)
{
    return &lock->gates.mutex;
}

LB_END_DECLS

#endif
