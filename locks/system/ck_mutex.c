/* Concurrency Kit's exclusive locks. All but CLH are ready when zeroed. They never yield. */
#include "system.h"

#include <ck_spinlock.h>
#include <errno.h>

LB_FORWARD(fas_lock, ck_spinlock_fas_lock)
LB_FORWARD(fas_unlock, ck_spinlock_fas_unlock)
LB_FORWARD_TRY(fas_try_lock, ck_spinlock_fas_trylock, true)

const struct lb_lock_type lb_ck_fas_type = {
    .name = "ck-fas",
    .size = sizeof(ck_spinlock_fas_t),
    .lock = fas_lock,
    .unlock = fas_unlock,
    .try_lock = fas_try_lock,
    .family = "ck",
    .description = "Concurrency Kit's test-and-test-and-set lock",
};

LB_FORWARD(ticket_lock, ck_spinlock_ticket_lock)
LB_FORWARD(ticket_unlock, ck_spinlock_ticket_unlock)
#ifdef CK_F_SPINLOCK_TICKET_TRYLOCK
LB_FORWARD_TRY(ticket_try_lock, ck_spinlock_ticket_trylock, true)
#endif

const struct lb_lock_type lb_ck_ticket_type = {
    .name = "ck-ticket",
    .size = sizeof(ck_spinlock_ticket_t),
    .lock = ticket_lock,
    .unlock = ticket_unlock,
#ifdef CK_F_SPINLOCK_TICKET_TRYLOCK
    .try_lock = ticket_try_lock,
#endif
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "ck",
    .description = "Concurrency Kit's ticket lock",
};

static void mcs_lock(void *lock, struct lb_thread *self)
{
    ck_spinlock_mcs_lock(lock, self->state);
}

static void mcs_unlock(void *lock, struct lb_thread *self)
{
    ck_spinlock_mcs_unlock(lock, self->state);
}

static bool mcs_try_lock(void *lock, struct lb_thread *self)
{
    return ck_spinlock_mcs_trylock(lock, self->state);
}

const struct lb_lock_type lb_ck_mcs_type = {
    .name = "ck-mcs",
    .size = sizeof(ck_spinlock_mcs_t),
    .lock = mcs_lock,
    .unlock = mcs_unlock,
    .try_lock = mcs_try_lock,
    .thread_size = sizeof(ck_spinlock_mcs_context_t),
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "ck",
    .description = "Concurrency Kit's MCS lock",
};

/* Nodes change hands, so the one that a thread brings is kept off its private line. */
struct clh_thread {
    ck_spinlock_clh_t *node;
    _Alignas(LB_ALIGNMENT) ck_spinlock_clh_t first;
};

static int clh_init(void *lock, const struct lb_lock_config *config)
{
    ck_spinlock_clh_t *unowned = config->alloc(config, sizeof *unowned, LB_ANY_DOMAIN);

    if (!unowned)
        return ENOMEM;
    ck_spinlock_clh_init(lock, unowned);
    return 0;
}

static void clh_thread_init(void *lock, struct lb_thread *self)
{
    struct clh_thread *thread = self->state;

    (void)lock;
    thread->node = &thread->first;
}

static void clh_lock(void *lock, struct lb_thread *self)
{
    struct clh_thread *thread = self->state;

    ck_spinlock_clh_lock(lock, thread->node);
}

static void clh_unlock(void *lock, struct lb_thread *self)
{
    struct clh_thread *thread = self->state;

    (void)lock;
    ck_spinlock_clh_unlock(&thread->node);
}

const struct lb_lock_type lb_ck_clh_type = {
    .name = "ck-clh",
    .size = sizeof(ck_spinlock_clh_t *),
    .lock = clh_lock,
    .unlock = clh_unlock,
    .init = clh_init,
    .thread_size = sizeof(struct clh_thread),
    .thread_init = clh_thread_init,
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "ck",
    .description = "Concurrency Kit's CLH lock",
};
