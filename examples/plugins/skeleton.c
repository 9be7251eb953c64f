/*
 * A plugin to copy: put your own lock in place of this test-and-set one. See lockbench-plugin(7).
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags lockbench) skeleton.c -o skeleton.so
 *     lockbench verify --plugin ./skeleton.so -l skeleton
 *     lockbench run --plugin ./skeleton.so -l skeleton,pthread-mutex
 */
#include <lockbench/base/wait.h>
#include <lockbench/plugin.h>

#include <stdatomic.h>

/* lockbench allocates the lock, zeroed and on cache lines of its own. */
struct my_lock {
    atomic_bool held;
    unsigned pauses;
};

/* Optional: numbers that `--tune pauses=1,8,64` can sweep. */
enum {
    PAUSES
};
static const struct lb_tunable tunables[] = {
    [PAUSES] = {"pauses", "pauses between two looks at a held lock", 1, 1, 1024},
    {0},
};

/* Optional: runs once, before any thread uses the lock. Returns 0 or an error number. */
static int init(void *memory, const struct lb_lock_config *config)
{
    struct my_lock *lock = memory;

    lock->pauses = (unsigned)config->tunables[PAUSES];
    return 0;
}

/*
 * Optional. `self` has the thread's index and NUMA domain. A queue lock sets .thread_size below,
 * and finds its node in self->state.
 */
static bool try_acquire(void *memory, struct lb_thread *self)
{
    struct my_lock *lock = memory;

    (void)self;
    return !atomic_load_explicit(&lock->held, memory_order_relaxed) &&
           !atomic_exchange_explicit(&lock->held, true, memory_order_acquire);
}

static void acquire(void *memory, struct lb_thread *self)
{
    const struct my_lock *lock = memory;
    struct lb_wait wait = LB_WAIT_INIT;

    /* A lock that spins through lb_wait_once() obeys --wait, like the built-in ones. */
    while (!try_acquire(memory, self))
        for (unsigned i = 0; i < lock->pauses; i++)
            lb_wait_once(&wait);
}

static void release(void *memory, struct lb_thread *self)
{
    struct my_lock *lock = memory;

    (void)self;
    atomic_store_explicit(&lock->held, false, memory_order_release);
}

/*
 * Only name, size, lock and unlock are required. Add the shared, upgrade and timed functions of
 * <lockbench/plugin.h> that your lock really has: lockbench emulates a missing mode, and says so.
 * Likewise claim in .properties only what holds, since `lockbench verify` tests it.
 */
static const struct lb_lock_type skeleton = {
    .name = "skeleton",
    .description = "the example plugin: a test-and-test-and-set lock",
    .size = sizeof(struct my_lock),
    .lock = acquire,
    .unlock = release,
    .try_lock = try_acquire,
    .init = init,
    .tunables = tunables,
};

/* One plugin may list several locks here. */
LB_PLUGIN(&skeleton)
