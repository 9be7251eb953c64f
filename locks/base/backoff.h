/* Exponential back-off: each wait is twice as many turns as the last, up to a limit. */
#ifndef LOCKBENCH_BASE_BACKOFF_H
#define LOCKBENCH_BASE_BACKOFF_H

#include "wait.h"

LB_BEGIN_DECLS

#define LB_BACKOFF_MIN 1u
#define LB_BACKOFF_MAX 512u

struct lb_backoff {
    unsigned min;
    unsigned max;
    unsigned turns; /* the length of the next wait */
    struct lb_wait wait;
};

/* Waits of `min` to `max` turns. A limit below the start counts as equal to it. */
static inline struct lb_backoff lb_backoff_between(unsigned min, unsigned max)
{
    unsigned first = min > 0 ? min : 1;
    struct lb_backoff backoff = {first, max > first ? max : first, first, LB_WAIT_INIT};

    return backoff;
}

#define LB_BACKOFF_INIT                                                                            \
    {                                                                                              \
        LB_BACKOFF_MIN, LB_BACKOFF_MAX, LB_BACKOFF_MIN, LB_WAIT_INIT                               \
    }

/* Always waits. False if that wait was of the longest: a caller that can sleep should now. */
static inline bool lb_backoff_spin(struct lb_backoff *backoff)
{
    unsigned turns = backoff->turns;

    for (unsigned i = 0; i < turns; i++)
        lb_wait_once(&backoff->wait);
    backoff->turns = turns <= backoff->max / 2 ? turns * 2 : backoff->max;
    return turns < backoff->max;
}

static inline void lb_backoff_reset(struct lb_backoff *backoff)
{
    backoff->turns = backoff->min;
}

LB_END_DECLS

#endif
