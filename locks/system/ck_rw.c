/* Concurrency Kit's reader-writer locks, which are ready when zeroed. They never yield. */
#include "system.h"

#include <ck_pflock.h>
#include <ck_rwlock.h>

LB_FORWARD(rwlock_lock, ck_rwlock_write_lock)
LB_FORWARD(rwlock_unlock, ck_rwlock_write_unlock)
LB_FORWARD(rwlock_lock_shared, ck_rwlock_read_lock)
LB_FORWARD(rwlock_unlock_shared, ck_rwlock_read_unlock)
LB_FORWARD_TRY(rwlock_try_lock, ck_rwlock_write_trylock, true)
LB_FORWARD_TRY(rwlock_try_lock_shared, ck_rwlock_read_trylock, true)

const struct lb_lock_type lb_ck_rwlock_type = {
    .name = "ck-rwlock",
    .size = sizeof(ck_rwlock_t),
    .lock = rwlock_lock,
    .unlock = rwlock_unlock,
    .lock_shared = rwlock_lock_shared,
    .unlock_shared = rwlock_unlock_shared,
    .try_lock = rwlock_try_lock,
    .try_lock_shared = rwlock_try_lock_shared,
    .family = "ck",
    .description = "Concurrency Kit's writer-preferring reader-writer lock",
};

LB_FORWARD(pflock_lock, ck_pflock_write_lock)
LB_FORWARD(pflock_unlock, ck_pflock_write_unlock)
LB_FORWARD(pflock_lock_shared, ck_pflock_read_lock)
LB_FORWARD(pflock_unlock_shared, ck_pflock_read_unlock)

const struct lb_lock_type lb_ck_pflock_type = {
    .name = "ck-pflock",
    .size = sizeof(ck_pflock_t),
    .lock = pflock_lock,
    .unlock = pflock_unlock,
    .lock_shared = pflock_lock_shared,
    .unlock_shared = pflock_unlock_shared,
    .properties = LB_FIFO | LB_NO_WRITER_STARVES | LB_NO_READER_STARVES,
    .family = "ck",
    .description = "Concurrency Kit's phase-fair lock",
};
