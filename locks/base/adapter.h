/*
 * From a lock's own functions to the entries of struct lb_lock_type. Not installed.
 *
 * LB_ADAPT(ticket, lock) defines ticket_lock(), which calls lb_ticket_lock() on a struct lb_ticket.
 * The one name gives both the function and the type, so the compiler checks that they agree.
 * The WITH forms pass further arguments, which are written in terms of `lock` and `self`.
 */
#ifndef LOCKBENCH_BASE_ADAPTER_H
#define LOCKBENCH_BASE_ADAPTER_H

#include "../plugin.h"

/* A freestanding build has no <errno.h>. */
#if __STDC_HOSTED__
#include <errno.h>
#define LB_ENOMEM ENOMEM
#else
#define LB_ENOMEM 12
#endif

#define LB_ADAPT(name, verb)                                                                       \
    static void name##_##verb(void *lock, struct lb_thread *self)                                  \
    {                                                                                              \
        (void)self;                                                                                \
        lb_##name##_##verb((struct lb_##name *)lock);                                              \
    }

#define LB_ADAPT_TRY(name, verb)                                                                   \
    static bool name##_##verb(void *lock, struct lb_thread *self)                                  \
    {                                                                                              \
        (void)self;                                                                                \
        return lb_##name##_##verb((struct lb_##name *)lock);                                       \
    }

#define LB_ADAPT_TIMED(name, verb)                                                                 \
    static bool name##_##verb(void *lock, struct lb_thread *self, uint64_t deadline_ns)            \
    {                                                                                              \
        (void)self;                                                                                \
        return lb_##name##_##verb((struct lb_##name *)lock, deadline_ns);                          \
    }

/* For a lock with lb_NAME_init(), which takes nothing else, and lb_NAME_destroy(). */
#define LB_ADAPT_LIFETIME(name)                                                                    \
    static int name##_init(void *lock, const struct lb_lock_config *config)                        \
    {                                                                                              \
        (void)config;                                                                              \
        return lb_##name##_init((struct lb_##name *)lock);                                         \
    }                                                                                              \
    static void name##_destroy(void *lock)                                                         \
    {                                                                                              \
        lb_##name##_destroy((struct lb_##name *)lock);                                             \
    }

#define LB_ADAPT_WITH(name, verb, ...)                                                             \
    static void name##_##verb(void *lock, struct lb_thread *self)                                  \
    {                                                                                              \
        lb_##name##_##verb((struct lb_##name *)lock, __VA_ARGS__);                                 \
    }

#define LB_ADAPT_TRY_WITH(name, verb, ...)                                                         \
    static bool name##_##verb(void *lock, struct lb_thread *self)                                  \
    {                                                                                              \
        return lb_##name##_##verb((struct lb_##name *)lock, __VA_ARGS__);                          \
    }

#endif
