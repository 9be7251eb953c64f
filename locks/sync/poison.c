/*
 * Plain C runs no cleanup attribute when a thread is cancelled, but it does run the destructors of
 * thread-specific data. So each thread lists what it holds, and a destructor abandons what is left.
 */
#include "poison.h"

static _Thread_local struct lb_poison *held;

static pthread_once_t key_once = PTHREAD_ONCE_INIT;
static pthread_key_t key;
static int key_error;

static void abandon_all(void *unused)
{
    (void)unused;
    while (held)
        lb_poison_abandon(held);
}

static void create_key(void)
{
    key_error = pthread_key_create(&key, abandon_all);
}

static int watch_this_thread(void)
{
    pthread_once(&key_once, create_key);
    if (key_error)
        return key_error;
    return pthread_getspecific(key) ? 0 : pthread_setspecific(key, &held);
}

/* Where this thread's list points to the poison, or NULL if the thread does not hold it. */
static struct lb_poison **link_to(const struct lb_poison *poison)
{
    for (struct lb_poison **link = &held; *link; link = &(*link)->next_held)
        if (*link == poison)
            return link;
    return NULL;
}

static int prepare(const struct lb_poison *poison)
{
    return link_to(poison) ? EDEADLK : watch_this_thread();
}

static int enter(struct lb_poison *poison, struct lb_guard guard)
{
    if (!guard.owns)
        return guard.error;
    poison->guard = guard;
    poison->next_held = held;
    held = poison;
    return lb_poison_is_poisoned(poison) ? EOWNERDEAD : 0;
}

/* Moves the guard out, since the next holder overwrites it as soon as the lock is free. */
static struct lb_guard leave(struct lb_poison *poison)
{
    struct lb_poison **link = link_to(poison);

    if (!link)
        return (struct lb_guard){0};
    *link = poison->next_held;
    return lb_guard_move(&poison->guard);
}

int lb_poison_lock(struct lb_poison *poison, struct lb_lockable lockable)
{
    int error = prepare(poison);

    return error ? error : enter(poison, lb_guard_take(lockable, LB_MODE_UNIQUE));
}

int lb_poison_try_lock(struct lb_poison *poison, struct lb_lockable lockable)
{
    int error = prepare(poison);

    return error ? error : enter(poison, lb_guard_try(lockable, LB_MODE_UNIQUE));
}

int lb_poison_timed_lock(struct lb_poison *poison, struct lb_lockable lockable,
                         uint64_t deadline_ns)
{
    int error = prepare(poison);

    return error ? error : enter(poison, lb_guard_timed(lockable, LB_MODE_UNIQUE, deadline_ns));
}

int lb_poison_unlock(struct lb_poison *poison)
{
    struct lb_guard guard = leave(poison);

    return lb_guard_unlock(&guard);
}

/* The lock orders the store. */
static int set_poisoned(struct lb_poison *poison, bool poisoned)
{
    if (!link_to(poison))
        return EPERM;
    atomic_store_explicit(&poison->poisoned, poisoned, memory_order_relaxed);
    return 0;
}

int lb_poison_abandon(struct lb_poison *poison)
{
    int error = set_poisoned(poison, true);

    return error ? error : lb_poison_unlock(poison);
}

int lb_poison_clear(struct lb_poison *poison)
{
    return set_poisoned(poison, false);
}

struct sleeper {
    struct lb_poison *poison;
    struct lb_guard guard;
    int error;
};

/* Also runs on cancellation, after which the thread is a holder like any other. */
static void reenter(void *argument)
{
    struct sleeper *sleeper = argument;

    if (enter(sleeper->poison, sleeper->guard) == EOWNERDEAD)
        sleeper->error = EOWNERDEAD;
}

int lb_poison_wait(struct lb_poison *poison, struct lb_cond_any *cond, uint64_t deadline_ns)
{
    struct sleeper sleeper = {.poison = poison, .guard = leave(poison)};

    pthread_cleanup_push(reenter, &sleeper);
    sleeper.error = lb_cond_any_timed_wait(cond, &sleeper.guard, deadline_ns);
    pthread_cleanup_pop(1);
    return sleeper.error;
}
