/*
 * The interface through which lockbench drives any lock, built in or loaded with --plugin.
 * See lockbench-plugin(7).
 *
 * The structures here only ever grow at their end, so a plugin that is already built keeps working.
 */
#ifndef LOCKBENCH_PLUGIN_H
#define LOCKBENCH_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The alignment of a lock, of a thread's state and of memory from lb_lock_config.alloc. */
#define LB_ALIGNMENT 128

/* One thread, as one lock sees it. */
struct lb_thread {
    unsigned index;  /* 0 to lb_lock_config.threads - 1 */
    unsigned domain; /* 0 to lb_lock_config.domains - 1; it never changes */
    void *state;     /* lb_lock_type.thread_size bytes on this thread's memory, zeroed at first */
};

#define LB_ANY_DOMAIN (~0u)

/* What a lock is told when it is set up. Valid only during lb_lock_type.init. */
struct lb_lock_config {
    unsigned threads;
    unsigned domains;
    const uint64_t *tunables; /* a value for each of lb_lock_type.tunables, in that order */
    /*
     * Zeroed memory on one domain's node, or beside the lock for LB_ANY_DOMAIN. It lasts as long
     * as the lock, and the caller of init frees it. NULL if there is none left.
     */
    void *(*alloc)(const struct lb_lock_config *config, size_t size, unsigned domain);
    void *context; /* for alloc's own use */
};

/* A number that --tune can set and sweep. An array of them ends with a NULL name. */
struct lb_tunable {
    const char *name;
    const char *description;
    uint64_t default_value;
    uint64_t min;
    uint64_t max;
};

/* What a lock claims of itself. `lockbench verify` tests the first four. */
enum lb_property {
    LB_FIFO = 1 << 0,              /* unique ownership is granted in order of arrival */
    LB_NO_WRITER_STARVES = 1 << 1, /* whatever the others do, a writer gets in */
    LB_NO_READER_STARVES = 1 << 2, /* likewise a reader or an upgrader */
    LB_RECURSIVE = 1 << 3,         /* the unique owner may lock again */
    LB_PARKS = 1 << 4,             /* a waiter sleeps in the kernel */
    LB_NUMA_AWARE = 1 << 5,        /* it prefers to hand over within a domain */
    LB_NO_EXCLUSION = 1 << 6,      /* a yardstick that locks nothing; it is never ranked */
    LB_BY_NAME_ONLY = 1 << 7,      /* `all`, families and globs pass over it */
};

typedef void lb_lock_fn(void *lock, struct lb_thread *self);
/* Never blocks. On false, the caller holds what it held before. */
typedef bool lb_try_fn(void *lock, struct lb_thread *self);
/* Gives up once CLOCK_MONOTONIC, in nanoseconds, reaches the deadline. */
typedef bool lb_timed_fn(void *lock, struct lb_thread *self, uint64_t deadline_ns);

/* The first four fields are required. Leave out whatever else the lock lacks. */
struct lb_lock_type {
    const char *name;
    size_t size; /* the lock's memory starts zeroed */
    lb_lock_fn *lock;
    lb_lock_fn *unlock;

    lb_lock_fn *lock_shared;
    lb_lock_fn *unlock_shared;

    /* Upgrade ownership admits readers, but no writer and no second upgrader. */
    lb_lock_fn *lock_upgrade;
    lb_lock_fn *unlock_upgrade;
    lb_lock_fn *upgrade;   /* upgrade to unique, which unlock releases */
    lb_lock_fn *downgrade; /* unique to upgrade */
    lb_lock_fn *unique_to_shared;
    lb_lock_fn *upgrade_to_shared;

    lb_try_fn *try_lock;
    lb_try_fn *try_lock_shared;
    lb_try_fn *try_lock_upgrade;
    lb_try_fn *try_upgrade;
    lb_try_fn *try_shared_to_upgrade;
    lb_try_fn *try_shared_to_unique;

    lb_timed_fn *timed_lock;
    lb_timed_fn *timed_lock_shared;
    lb_timed_fn *timed_lock_upgrade;
    lb_timed_fn *timed_upgrade;
    lb_timed_fn *timed_shared_to_upgrade;
    lb_timed_fn *timed_shared_to_unique;

    int (*init)(void *lock, const struct lb_lock_config *config); /* 0 or an error number */
    void (*destroy)(void *lock);

    /* A thread's state stays valid until the lock is destroyed, so nodes may change hands. */
    size_t thread_size;
    lb_lock_fn *thread_init;    /* in each thread, before its first use of the lock */
    lb_lock_fn *thread_destroy; /* in each thread, once every thread has stopped using it */

    unsigned properties;  /* of enum lb_property */
    unsigned max_threads; /* cases with more are skipped; 0 for no limit */
    const struct lb_tunable *tunables;
    const char *family;      /* groups locks in --locks and in charts; "plugin" if left out */
    const char *description; /* one line */
    const char *flat;        /* for a NUMA-aware lock, the name of the flat one to judge it by */
};

/* What LB_PLUGIN exports, under the name lb_plugin_v1. */
struct lb_plugin {
    size_t type_size; /* sizeof(struct lb_lock_type) when the plugin was built */
    size_t count;
    const struct lb_lock_type *const *types;
};

#ifdef __cplusplus
}
#define LB_PLUGIN_LINKAGE extern "C"
#else
#define LB_PLUGIN_LINKAGE extern
#endif

/* Once in a plugin, at file scope, with the address of each of its lock types. */
#define LB_PLUGIN(...)                                                                             \
    static const struct lb_lock_type *const lb_plugin_types[] = {__VA_ARGS__};                     \
    LB_PLUGIN_LINKAGE __attribute__((visibility("default"))) const struct lb_plugin lb_plugin_v1;  \
    const struct lb_plugin lb_plugin_v1 = {sizeof(struct lb_lock_type),                            \
                                           sizeof lb_plugin_types / sizeof lb_plugin_types[0],     \
                                           lb_plugin_types};

#endif
