/* Any lock, as one thread sees it: what guards take. See lb_guard(3). */
#ifndef LOCKBENCH_SYNC_LOCKABLE_H
#define LOCKBENCH_SYNC_LOCKABLE_H

#include "../base/atomic.h"
#include "../plugin.h"

LB_BEGIN_DECLS

/* From the weakest to the strongest. */
enum lb_mode {
    LB_MODE_SHARED,
    LB_MODE_UPGRADE,
    LB_MODE_UNIQUE,
};

struct lb_lockable {
    const struct lb_lock_type *type;
    void *lock;
    struct lb_thread *self; /* may be NULL unless the lock has thread state or is NUMA-aware */
};

static inline struct lb_lockable lb_lockable_of(const struct lb_lock_type *type, void *lock,
                                                struct lb_thread *self)
{
    struct lb_lockable lockable = {type, lock, self};

    return lockable;
}

/* LB_LOCKABLE(futex, &m). The comparison makes the compiler check that m is a struct lb_futex. */
#define LB_LOCKABLE(name, lock)                                                                    \
    ((void)sizeof((lock) == (struct lb_##name *)NULL),                                             \
     lb_lockable_of(&lb_##name##_type, (lock), NULL))

LB_END_DECLS

#endif
