#include "mutex.h"

#include "../base/adapter.h"

static int mutex_init(void *lock, const struct lb_lock_config *config)
{
    (void)config;
    return lb_mutex_init(lock);
}

static void mutex_destroy(void *lock)
{
    lb_mutex_destroy(lock);
}

LB_ADAPT(mutex, lock)
LB_ADAPT(mutex, unlock)
LB_ADAPT_TRY(mutex, try_lock)

const struct lb_lock_type lb_mutex_type = {
    .name = "mutex",
    .size = sizeof(struct lb_mutex),
    .lock = mutex_lock,
    .unlock = mutex_unlock,
    .try_lock = mutex_try_lock,
    .init = mutex_init,
    .destroy = mutex_destroy,
    .properties = LB_PARKS,
    .family = "system",
    .description = "pthread_mutex_t, for guards and lb_cond",
};
