/* Two locks that lock nothing: one to measure the harness, one to prove that its checks fire. */
#include "system.h"

static void do_nothing(void *lock, struct lb_thread *self)
{
    (void)lock;
    (void)self;
}

static bool succeed(void *lock, struct lb_thread *self)
{
    do_nothing(lock, self);
    return true;
}

static bool succeed_in_time(void *lock, struct lb_thread *self, uint64_t deadline_ns)
{
    (void)deadline_ns;
    return succeed(lock, self);
}

const struct lb_lock_type lb_none_type = {
    .name = "none",
    .size = 1,
    .lock = do_nothing,
    .unlock = do_nothing,
    .try_lock = succeed,
    .timed_lock = succeed_in_time,
    .properties = LB_NO_EXCLUSION,
    .max_threads = 1,
    .family = "baseline",
    .description = "no lock at all: the cost of the harness",
};

const struct lb_lock_type lb_broken_type = {
    .name = "broken",
    .size = 1,
    .lock = do_nothing,
    .unlock = do_nothing,
    .try_lock = succeed,
    .timed_lock = succeed_in_time,
    .properties = LB_BY_NAME_ONLY,
    .family = "baseline",
    .description = "excludes nobody, to show that the checks fire",
};
