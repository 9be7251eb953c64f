#include "engine/instance.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static void *heap_alloc(void *context, size_t size, unsigned domain)
{
    const size_t padded = (size / LB_ALIGNMENT + 1) * LB_ALIGNMENT;
    void *memory = aligned_alloc(LB_ALIGNMENT, padded);

    (void)context;
    (void)domain;
    return memory ? memset(memory, 0, padded) : NULL;
}

const struct memory_source heap_memory = {heap_alloc, NULL};

unsigned tunables_resolve(const struct lb_lock_type *type, const struct tuning *tune,
                          unsigned tune_count, struct tuning resolved[MAX_TUNABLES])
{
    unsigned count = 0;

    for (; type->tunables && type->tunables[count].name; count++) {
        resolved[count] =
            (struct tuning){type->tunables[count].name, type->tunables[count].default_value};
        for (unsigned i = 0; i < tune_count; i++)
            if (name_equal(tune[i].name, resolved[count].name))
                resolved[count].value = tune[i].value;
    }
    return count;
}

static void *config_alloc(const struct lb_lock_config *config, size_t size, unsigned domain)
{
    const struct memory_source *memory = config->context;

    return memory->alloc(memory->context, size, domain < config->domains ? domain : LB_ANY_DOMAIN);
}

bool instance_create(struct instance *instance, const struct lb_lock_type *type,
                     const struct instance_setup *setup, struct error *error)
{
    struct tuning resolved[MAX_TUNABLES];
    uint64_t values[MAX_TUNABLES] = {0};
    const struct lb_lock_config config = {setup->threads, setup->domains, values, config_alloc,
                                          (void *)setup->memory};

    for (unsigned i = tunables_resolve(type, setup->tune, setup->tune_count, resolved); i-- > 0;)
        values[i] = resolved[i].value;
    *instance = (struct instance){type, config_alloc(&config, type->size, LB_ANY_DOMAIN)};
    if (!instance->lock)
        return FAIL(error, "there is no memory for the lock");

    const int cause = type->init ? type->init(instance->lock, &config) : 0;

    return cause == 0 || FAIL(error, "the lock's init failed: %s", strerror(cause));
}

void instance_destroy(const struct instance *instance)
{
    if (instance->type->destroy)
        instance->type->destroy(instance->lock);
}

bool instance_join(const struct instance *instance, struct lb_thread *self,
                   const struct memory_source *memory)
{
    const struct lb_lock_type *type = instance->type;

    self->state = NULL;
    if (type->thread_size > 0 &&
        !(self->state = memory->alloc(memory->context, type->thread_size, self->domain)))
        return false;
    if (type->thread_init)
        type->thread_init(instance->lock, self);
    return true;
}

void instance_leave(const struct instance *instance, struct lb_thread *self)
{
    if (instance->type->thread_destroy)
        instance->type->thread_destroy(instance->lock, self);
}
