/*
 * Two strategies. Where every lock has a try form, wait for one while holding none, try the rest,
 * and on a refusal start again from the one that refused (Hinnant, "Dining Philosophers Rebooted",
 * 2014). Otherwise take them in order of address. Only the second waits while holding a lock, and
 * it follows one global order, so no mixture of the two forms a cycle.
 */
#include "multi.h"

#include "step.h"

#include <sched.h>

static uintptr_t address_of(const struct lb_guard *guard)
{
    return (uintptr_t)guard->lockable.lock;
}

static bool has_duplicate(const struct lb_multi *multi)
{
    for (size_t i = 1; i < multi->count; i++)
        for (size_t j = 0; j < i; j++)
            if (address_of(&multi->guards[i]) == address_of(&multi->guards[j]))
                return true;
    return false;
}

static int check_free(const struct lb_multi *multi)
{
    for (size_t i = 0; i < multi->count; i++) {
        const struct lb_guard *guard = &multi->guards[i];
        int error = guard->owns ? EDEADLK : check_lockable(&guard->lockable, guard->mode);

        if (error)
            return error;
    }
    return has_duplicate(multi) ? EDEADLK : 0;
}

int lb_multi_check_held(const struct lb_multi *multi)
{
    for (size_t i = 0; i < multi->count; i++)
        if (!multi->guards[i].owns)
            return EPERM;
    return has_duplicate(multi) ? EDEADLK : 0;
}

static bool all_have(const struct lb_multi *multi, struct patience patience)
{
    for (size_t i = 0; i < multi->count; i++) {
        struct step step = acquiring_step(multi->guards[i].lockable.type, multi->guards[i].mode);

        if (!step.attempt || (patience.form == TIMED && !step.timed))
            return false;
    }
    return true;
}

/* Tries each lock not yet held, going round from `next`, which ends at the one that refused. */
static bool try_rest(struct lb_multi *multi, size_t *next)
{
    for (size_t left = multi->count; left > 0; left--) {
        struct lb_guard *guard = &multi->guards[*next];

        if (!guard->owns && lb_guard_try_lock(guard) != 0) {
            lb_multi_end(multi);
            return false;
        }
        if (++*next == multi->count)
            *next = 0;
    }
    return true;
}

static int lock_by_retreating(struct lb_multi *multi, struct patience patience)
{
    for (size_t first = 0; first < multi->count;) {
        struct lb_guard *guard = &multi->guards[first];
        int error = patience.form == TIMED ? lb_guard_timed_lock(guard, patience.deadline_ns)
                                           : lb_guard_lock(guard);

        if (error || try_rest(multi, &first))
            return error;
        /* A free lock is granted even after the deadline, so the wait alone may never time out. */
        if (patience.form == TIMED && lb_now_ns() >= patience.deadline_ns)
            return ETIMEDOUT;
        sched_yield();
    }
    return 0;
}

static void lock_by_address(struct lb_multi *multi)
{
    for (;;) {
        struct lb_guard *lowest = NULL;

        for (size_t i = 0; i < multi->count; i++) {
            struct lb_guard *guard = &multi->guards[i];

            if (!guard->owns && (!lowest || address_of(guard) < address_of(lowest)))
                lowest = guard;
        }
        if (!lowest)
            return;
        lb_guard_lock(lowest);
    }
}

int lb_multi_lock(struct lb_multi *multi)
{
    struct patience patience = {BLOCK, 0};
    int error = check_free(multi);

    if (error)
        return error;
    if (all_have(multi, patience))
        return lock_by_retreating(multi, patience);
    lock_by_address(multi);
    return 0;
}

int lb_multi_timed_lock(struct lb_multi *multi, uint64_t deadline_ns)
{
    struct patience patience = {TIMED, deadline_ns};
    int error = check_free(multi);

    if (error)
        return error;
    return all_have(multi, patience) ? lock_by_retreating(multi, patience) : ENOTSUP;
}

int lb_multi_try_lock(struct lb_multi *multi, size_t *busy)
{
    size_t next = 0;
    int error = check_free(multi);

    if (error)
        return error;
    if (!all_have(multi, (struct patience){ATTEMPT, 0}))
        return ENOTSUP;
    if (try_rest(multi, &next))
        return 0;
    if (busy)
        *busy = next;
    return EBUSY;
}

int lb_multi_unlock(struct lb_multi *multi)
{
    int error = lb_multi_check_held(multi);

    if (!error)
        lb_multi_end(multi);
    return error;
}

struct lb_multi lb_multi_defer(struct lb_guard *guards, size_t count)
{
    return (struct lb_multi){.guards = guards, .count = count};
}

struct lb_multi lb_multi_take(struct lb_guard *guards, size_t count)
{
    struct lb_multi multi = lb_multi_defer(guards, count);

    multi.error = lb_multi_lock(&multi);
    return multi;
}

void lb_multi_end(struct lb_multi *multi)
{
    for (size_t i = multi->count; i-- > 0;)
        lb_guard_unlock(&multi->guards[i]);
}
