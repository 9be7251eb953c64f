/* For the lock types that keep some state in each domain. Not installed. */
#ifndef LOCKBENCH_NUMA_ADAPTER_H
#define LOCKBENCH_NUMA_ADAPTER_H

#include "../base/adapter.h"

/*
 * Defines struct instance, which starts with a struct lb_NAME; place_locals(), which gives it a
 * struct `local_tag` on each domain's memory; and local(), which finds a thread's own.
 */
#define LB_DEFINE_INSTANCE(name, local_tag)                                                        \
    struct instance {                                                                              \
        struct lb_##name lock;                                                                     \
        struct local_tag **locals;                                                                 \
    };                                                                                             \
                                                                                                   \
    static int place_locals(struct instance *instance, const struct lb_lock_config *config)        \
    {                                                                                              \
        instance->locals =                                                                         \
            config->alloc(config, config->domains * sizeof *instance->locals, LB_ANY_DOMAIN);      \
        for (unsigned i = 0; instance->locals && i < config->domains; i++) {                       \
            instance->locals[i] = config->alloc(config, sizeof **instance->locals, i);             \
            if (!instance->locals[i])                                                              \
                return LB_ENOMEM;                                                                  \
        }                                                                                          \
        return instance->locals ? 0 : LB_ENOMEM;                                                   \
    }                                                                                              \
                                                                                                   \
    static struct local_tag *local(const struct instance *instance, const struct lb_thread *self)  \
    {                                                                                              \
        return instance->locals[self->domain];                                                     \
    }

#endif
