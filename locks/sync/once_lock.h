/* A pointer that is set or computed once: lb_once_lock and lb_lazy. See lb_once(3). */
#ifndef LOCKBENCH_SYNC_ONCE_LOCK_H
#define LOCKBENCH_SYNC_ONCE_LOCK_H

#include "once.h"

LB_BEGIN_DECLS

/* Gives the value, or NULL if it fails. */
typedef void *lb_compute_fn(void *argument);

/* Starts zeroed, which is empty. A computation that fails leaves it empty, for the next to try. */
struct lb_once_lock {
    struct lb_once once;
    void *value;
};

/* What lb_once_lock_fill() is given; neither is part of the interface. */
struct lb_once_filling {
    struct lb_once_lock *lock;
    lb_compute_fn *compute; /* NULL to store the argument itself */
    void *argument;
    bool stored;
};

static inline bool lb_once_lock_fill(void *argument)
{
    struct lb_once_filling *filling = (struct lb_once_filling *)argument;

    filling->lock->value =
        filling->compute ? filling->compute(filling->argument) : filling->argument;
    filling->stored = filling->lock->value != NULL;
    return filling->stored;
}

/* NULL while it is empty. Never waits. */
static inline void *lb_once_lock_get(struct lb_once_lock *lock)
{
    return lb_once_is_done(&lock->once) ? lock->value : NULL;
}

/* False if it has a value already, which stays, or if `value` is NULL. */
static inline bool lb_once_lock_set(struct lb_once_lock *lock, void *value)
{
    struct lb_once_filling filling = {lock, NULL, value, false};

    return lb_once_force(&lock->once, lb_once_lock_fill, &filling) && filling.stored;
}

static inline void *lb_once_lock_get_or_init(struct lb_once_lock *lock, lb_compute_fn *compute,
                                             void *argument)
{
    struct lb_once_filling filling = {lock, compute, argument, false};

    return lb_once_force(&lock->once, lb_once_lock_fill, &filling) ? lock->value : NULL;
}

/* A value that its first user computes. A computation that fails poisons it for good. */
struct lb_lazy {
    lb_compute_fn *compute;
    void *argument;
    struct lb_once_lock lock;
};

#define LB_LAZY_INIT(compute, argument)                                                            \
    {                                                                                              \
        (compute), (argument),                                                                     \
        {                                                                                          \
            {LB_ONCE_NEW}, NULL                                                                    \
        }                                                                                          \
    }

/* NULL if poisoned. */
static inline void *lb_lazy_get(struct lb_lazy *lazy)
{
    struct lb_once_filling filling = {&lazy->lock, lazy->compute, lazy->argument, false};

    return lb_once_call(&lazy->lock.once, lb_once_lock_fill, &filling) ? lazy->lock.value : NULL;
}

/* NULL unless it has been computed. Never waits. */
static inline void *lb_lazy_peek(struct lb_lazy *lazy)
{
    return lb_once_lock_get(&lazy->lock);
}

LB_END_DECLS

#endif
