#include "instance.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Heads each allocation, on a line of its own so that what follows is aligned. */
struct block {
    _Alignas(LB_ALIGNMENT) struct block *next;
};

struct member {
    struct lb_thread thread;
    bool joined;
};

struct lb_instance {
    const struct lb_lock_type *type;
    void *lock;
    struct member *members;
    unsigned threads;
    unsigned domains;
    struct block *blocks;
};

static void *allocate(struct lb_instance *instance, size_t count, size_t size)
{
    if (size > 0 && count > SIZE_MAX / 2 / size)
        return NULL;

    size_t total = sizeof(struct block) * (2 + count * size / sizeof(struct block));
    struct block *block = aligned_alloc(LB_ALIGNMENT, total);

    if (!block)
        return NULL;
    memset(block, 0, total);
    block->next = instance->blocks;
    instance->blocks = block;
    return block + 1;
}

static void *allocate_for_lock(const struct lb_lock_config *config, size_t size, unsigned domain)
{
    (void)domain;
    return allocate(config->context, 1, size);
}

static void free_all(struct lb_instance *instance)
{
    for (struct block *block = instance->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }
    free(instance);
}

static int choose_tunables(struct lb_instance *instance, const uint64_t *given,
                           struct lb_lock_config *config)
{
    const struct lb_tunable *tunables = instance->type->tunables;
    size_t count = 0;

    while (tunables && tunables[count].name)
        count++;

    uint64_t *values = allocate(instance, count, sizeof *values);

    if (!values)
        return ENOMEM;
    for (size_t i = 0; i < count; i++) {
        values[i] = given ? given[i] : tunables[i].default_value;
        if (values[i] < tunables[i].min || values[i] > tunables[i].max)
            return EINVAL;
    }
    config->tunables = values;
    return 0;
}

static int allocate_members(struct lb_instance *instance)
{
    instance->members = allocate(instance, instance->threads, sizeof *instance->members);
    if (!instance->members)
        return ENOMEM;
    for (unsigned i = 0; i < instance->threads && instance->type->thread_size > 0; i++) {
        instance->members[i].thread.state = allocate(instance, 1, instance->type->thread_size);
        if (!instance->members[i].thread.state)
            return ENOMEM;
    }
    return 0;
}

static int set_up(struct lb_instance *instance, const uint64_t *tunables)
{
    struct lb_lock_config config = {.threads = instance->threads,
                                    .domains = instance->domains,
                                    .alloc = allocate_for_lock,
                                    .context = instance};
    int error = choose_tunables(instance, tunables, &config);

    if (!error)
        error = allocate_members(instance);
    if (error)
        return error;
    instance->lock = allocate(instance, 1, instance->type->size);
    if (!instance->lock)
        return ENOMEM;
    return instance->type->init ? instance->type->init(instance->lock, &config) : 0;
}

int lb_instance_create(struct lb_instance **instance, const struct lb_lock_type *type,
                       unsigned threads, unsigned domains, const uint64_t *tunables)
{
    *instance = NULL;
    if (!type || threads == 0 || domains == 0 || (type->max_threads && threads > type->max_threads))
        return EINVAL;

    struct lb_instance *created = malloc(sizeof *created);

    if (!created)
        return ENOMEM;
    *created = (struct lb_instance){.type = type, .threads = threads, .domains = domains};

    int error = set_up(created, tunables);

    if (error)
        free_all(created);
    else
        *instance = created;
    return error;
}

struct lb_lockable lb_instance_join(struct lb_instance *instance, unsigned index, unsigned domain)
{
    if (index >= instance->threads || domain >= instance->domains)
        return lb_lockable_of(NULL, NULL, NULL);

    struct member *member = &instance->members[index];

    if (!member->joined) {
        member->joined = true;
        member->thread.index = index;
        member->thread.domain = domain;
        if (instance->type->thread_init)
            instance->type->thread_init(instance->lock, &member->thread);
    }
    return lb_lockable_of(instance->type, instance->lock, &member->thread);
}

void lb_instance_destroy(struct lb_instance *instance)
{
    if (!instance)
        return;
    for (unsigned i = 0; i < instance->threads && instance->type->thread_destroy; i++)
        if (instance->members[i].joined)
            instance->type->thread_destroy(instance->lock, &instance->members[i].thread);
    if (instance->type->destroy)
        instance->type->destroy(instance->lock);
    free_all(instance);
}
