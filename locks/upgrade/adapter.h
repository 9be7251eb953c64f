/* The entries of a lock type that has every conversion, in every form. Not installed. */
#ifndef LOCKBENCH_UPGRADE_ADAPTER_H
#define LOCKBENCH_UPGRADE_ADAPTER_H

#include "../base/adapter.h"

/* Applies a macro to each verb, by its signature. */
#define LB_EACH_UPGRADE_VERB(name, PLAIN, TRY, TIMED)                                              \
    PLAIN(name, lock)                                                                              \
    PLAIN(name, unlock)                                                                            \
    PLAIN(name, lock_shared)                                                                       \
    PLAIN(name, unlock_shared)                                                                     \
    PLAIN(name, lock_upgrade)                                                                      \
    PLAIN(name, unlock_upgrade)                                                                    \
    PLAIN(name, upgrade)                                                                           \
    PLAIN(name, downgrade)                                                                         \
    PLAIN(name, unique_to_shared)                                                                  \
    PLAIN(name, upgrade_to_shared)                                                                 \
    TRY(name, try_lock)                                                                            \
    TRY(name, try_lock_shared)                                                                     \
    TRY(name, try_lock_upgrade)                                                                    \
    TRY(name, try_upgrade)                                                                         \
    TRY(name, try_shared_to_upgrade)                                                               \
    TRY(name, try_shared_to_unique)                                                                \
    TIMED(name, timed_lock)                                                                        \
    TIMED(name, timed_lock_shared)                                                                 \
    TIMED(name, timed_lock_upgrade)                                                                \
    TIMED(name, timed_upgrade)                                                                     \
    TIMED(name, timed_shared_to_upgrade)                                                           \
    TIMED(name, timed_shared_to_unique)

#define LB_ENTRY(name, verb) .verb = name##_##verb,

#define LB_ADAPT_UPGRADE(name) LB_EACH_UPGRADE_VERB(name, LB_ADAPT, LB_ADAPT_TRY, LB_ADAPT_TIMED)
#define LB_UPGRADE_ENTRIES(name) LB_EACH_UPGRADE_VERB(name, LB_ENTRY, LB_ENTRY, LB_ENTRY)

#endif
