/* The system's mutex as a lock type: the one lock that lb_cond waits on. See lb_cond(3). */
#ifndef LOCKBENCH_SYNC_MUTEX_H
#define LOCKBENCH_SYNC_MUTEX_H

#include "lockable.h"

#include <pthread.h>

LB_BEGIN_DECLS

struct lb_mutex {
    pthread_mutex_t native;
};

#define LB_MUTEX_INIT                                                                              \
    {                                                                                              \
        PTHREAD_MUTEX_INITIALIZER                                                                  \
    }

extern const struct lb_lock_type lb_mutex_type;

static inline int lb_mutex_init(struct lb_mutex *mutex)
{
    return pthread_mutex_init(&mutex->native, NULL);
}

static inline void lb_mutex_destroy(struct lb_mutex *mutex)
{
    pthread_mutex_destroy(&mutex->native);
}

static inline void lb_mutex_lock(struct lb_mutex *mutex)
{
    pthread_mutex_lock(&mutex->native);
}

static inline bool lb_mutex_try_lock(struct lb_mutex *mutex)
{
    return pthread_mutex_trylock(&mutex->native) == 0;
}

static inline void lb_mutex_unlock(struct lb_mutex *mutex)
{
    pthread_mutex_unlock(&mutex->native);
}

static inline pthread_mutex_t *lb_mutex_native_handle(struct lb_mutex *mutex)
{
    return &mutex->native;
}

LB_END_DECLS

#endif
