/*
 * Reader-writer lock on Terekhov's two gates, after Hinnant's N2406 (2007). Parks.
 *
 * As the paper notes, it is the upgrade lock with one flag unused.
 */
#ifndef LOCKBENCH_RW_SHARED_GATE_H
#define LOCKBENCH_RW_SHARED_GATE_H

#include "../upgrade/upgrade_gate.h"

LB_BEGIN_DECLS

struct lb_shared_gate {
    struct lb_upgrade_gate inner;
};

extern const struct lb_lock_type lb_shared_gate_type;

/* 0 or an error number. */
static inline int lb_shared_gate_init(struct lb_shared_gate *lock)
{
    return lb_upgrade_gate_init(&lock->inner);
}

static inline void lb_shared_gate_destroy(struct lb_shared_gate *lock)
{
    lb_upgrade_gate_destroy(&lock->inner);
}

static inline void lb_shared_gate_lock(struct lb_shared_gate *lock)
{
    lb_upgrade_gate_lock(&lock->inner);
}

static inline bool lb_shared_gate_try_lock(struct lb_shared_gate *lock)
{
    return lb_upgrade_gate_try_lock(&lock->inner);
}

static inline bool lb_shared_gate_timed_lock(struct lb_shared_gate *lock, uint64_t deadline_ns)
{
    return lb_upgrade_gate_timed_lock(&lock->inner, deadline_ns);
}

static inline void lb_shared_gate_unlock(struct lb_shared_gate *lock)
{
    lb_upgrade_gate_unlock(&lock->inner);
}

static inline void lb_shared_gate_lock_shared(struct lb_shared_gate *lock)
{
    lb_upgrade_gate_lock_shared(&lock->inner);
}

static inline bool lb_shared_gate_try_lock_shared(struct lb_shared_gate *lock)
{
    return lb_upgrade_gate_try_lock_shared(&lock->inner);
}

static inline bool lb_shared_gate_timed_lock_shared(struct lb_shared_gate *lock,
                                                    uint64_t deadline_ns)
{
    return lb_upgrade_gate_timed_lock_shared(&lock->inner, deadline_ns);
}

static inline void lb_shared_gate_unlock_shared(struct lb_shared_gate *lock)
{
    lb_upgrade_gate_unlock_shared(&lock->inner);
}

static inline pthread_mutex_t *lb_shared_gate_native_handle(struct lb_shared_gate *lock)
{
    return lb_upgrade_gate_native_handle(&lock->inner);
}

LB_END_DECLS

#endif
