/*
 * Several locks of any types and modes, taken without deadlock and held as one. See lb_multi(3).
 *
 *     struct lb_guard pair[] = {lb_guard_defer(to, LB_MODE_UNIQUE),
 *                               lb_guard_defer(from, LB_MODE_SHARED)};
 *     LB_MULTI both = lb_multi_take(pair, 2);
 */
#ifndef LOCKBENCH_SYNC_MULTI_H
#define LOCKBENCH_SYNC_MULTI_H

#include "guard.h"

LB_BEGIN_DECLS

struct lb_multi {
    struct lb_guard *guards; /* the caller's, which must outlive this */
    size_t count;
    int error; /* how lb_multi_take() went */
};

#define LB_MULTI __attribute__((cleanup(lb_multi_end), unused)) struct lb_multi

LB_MUST_USE struct lb_multi lb_multi_take(struct lb_guard *guards, size_t count);
LB_MUST_USE struct lb_multi lb_multi_defer(struct lb_guard *guards, size_t count);

/* Each takes all of the locks or none. */
int lb_multi_lock(struct lb_multi *multi);
int lb_multi_timed_lock(struct lb_multi *multi, uint64_t deadline_ns);
/* On EBUSY, stores the index of the guard that was refused in `busy`, unless that is NULL. */
int lb_multi_try_lock(struct lb_multi *multi, size_t *busy);

/* 0 if every guard owns a different lock, so that all can be let go and taken again. */
int lb_multi_check_held(const struct lb_multi *multi);
int lb_multi_unlock(struct lb_multi *multi);

/* Unlocks whichever guards own their locks. */
void lb_multi_end(struct lb_multi *multi);

LB_END_DECLS

#endif
