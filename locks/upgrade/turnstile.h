/*
 * A first-come-first-served line of sleeping threads for any address, which a waiter may leave
 * early. The lines are kept in one table for the process, so they cost a lock no memory. Not
 * installed.
 */
#ifndef LOCKBENCH_UPGRADE_TURNSTILE_H
#define LOCKBENCH_UPGRADE_TURNSTILE_H

#include "../base/atomic.h"

#pragma GCC visibility push(hidden)

/* One waiter's place, on its own stack. */
struct lb_turn {
    const void *key;
    struct lb_turn *earlier;
    struct lb_turn *later;
    atomic_uint first; /* nobody with this key is ahead */
};

/* True once the caller is first in the line. Either way it must then leave. */
bool lb_turnstile_enter(struct lb_turn *turn, const void *key, uint64_t deadline_ns);
void lb_turnstile_leave(struct lb_turn *turn);

#pragma GCC visibility pop

#endif
