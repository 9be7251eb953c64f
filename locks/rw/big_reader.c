#include "big_reader.h"

#include "../base/adapter.h"

static int init(void *lock, const struct lb_lock_config *config)
{
    struct lb_big_reader_slot *slots =
        config->alloc(config, config->threads * sizeof *slots, LB_ANY_DOMAIN);

    if (!slots)
        return LB_ENOMEM;
    lb_big_reader_init(lock, slots, config->threads);
    return 0;
}

LB_ADAPT(big_reader, lock)
LB_ADAPT(big_reader, unlock)
LB_ADAPT_WITH(big_reader, lock_shared, self->index)
LB_ADAPT_WITH(big_reader, unlock_shared, self->index)
LB_ADAPT_TRY(big_reader, try_lock)
LB_ADAPT_TRY_WITH(big_reader, try_lock_shared, self->index)

const struct lb_lock_type lb_big_reader_type = {
    .name = "big-reader",
    .size = sizeof(struct lb_big_reader),
    .lock = big_reader_lock,
    .unlock = big_reader_unlock,
    .lock_shared = big_reader_lock_shared,
    .unlock_shared = big_reader_unlock_shared,
    .try_lock = big_reader_try_lock,
    .try_lock_shared = big_reader_try_lock_shared,
    .init = init,
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "rw",
    .description = "a slot for each reader; writers look at them all",
};
