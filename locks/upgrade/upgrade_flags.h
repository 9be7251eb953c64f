/*
 * Upgrade lock on one atomic word and two gates. Prefers readers to writers, parks.
 *
 * A free lock is taken with one compare-and-swap. An upgrader that converts holds back new readers,
 * but a plain writer does not: it waits for a moment with nobody inside, so readers can starve it.
 */
#ifndef LOCKBENCH_UPGRADE_UPGRADE_FLAGS_H
#define LOCKBENCH_UPGRADE_UPGRADE_FLAGS_H

#include "../plugin.h"
#include "gates.h"

LB_BEGIN_DECLS

#define LB_UPGRADE_FLAGS_WRITER (1u << 31)
#define LB_UPGRADE_FLAGS_UPGRADER (1u << 30)
#define LB_UPGRADE_FLAGS_PENDING (1u << 29) /* the upgrader is waiting for the readers to leave */
#define LB_UPGRADE_FLAGS_READERS (LB_UPGRADE_FLAGS_PENDING - 1)

struct lb_upgrade_flags {
    /*
     * A change that may end a wait is made with the gates' mutex held, so it cannot fall between a
     * waiter's test and its sleep.
     */
    atomic_uint state;
    struct lb_gates gates; /* readers and upgraders wait at gate 1; writers and PENDING at gate 2 */
};

extern const struct lb_lock_type lb_upgrade_flags_type;

/* 0 or an error number. */
int lb_upgrade_flags_init(struct lb_upgrade_flags *lock);
void lb_upgrade_flags_destroy(struct lb_upgrade_flags *lock);

void lb_upgrade_flags_lock(struct lb_upgrade_flags *lock);
void lb_upgrade_flags_lock_shared(struct lb_upgrade_flags *lock);
void lb_upgrade_flags_lock_upgrade(struct lb_upgrade_flags *lock);
void lb_upgrade_flags_upgrade(struct lb_upgrade_flags *lock);

bool lb_upgrade_flags_try_lock(struct lb_upgrade_flags *lock);
bool lb_upgrade_flags_try_lock_shared(struct lb_upgrade_flags *lock);
bool lb_upgrade_flags_try_lock_upgrade(struct lb_upgrade_flags *lock);
bool lb_upgrade_flags_try_upgrade(struct lb_upgrade_flags *lock);

void lb_upgrade_flags_unlock(struct lb_upgrade_flags *lock);
void lb_upgrade_flags_unlock_shared(struct lb_upgrade_flags *lock);
void lb_upgrade_flags_unlock_upgrade(struct lb_upgrade_flags *lock);
void lb_upgrade_flags_downgrade(struct lb_upgrade_flags *lock);
void lb_upgrade_flags_unique_to_shared(struct lb_upgrade_flags *lock);

/* The inner mutex, which is held only within each call. */
static inline pthread_mutex_t *lb_upgrade_flags_native_handle(struct lb_upgrade_flags *lock)
{
    return &lock->gates.mutex;
}

LB_END_DECLS

#endif
