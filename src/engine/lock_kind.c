/* The plain kind: reads, upgrades and writes, with the same work for every lock. */
#include "engine/kind.h"
#include "engine/operation.h"

/* A mode that the lock lacks is held exclusively. */
struct mode {
    lb_lock_fn *lock;
    lb_lock_fn *unlock;
};

ALWAYS_INLINE struct mode mode_for(const struct lb_lock_type *type, enum op op)
{
    if (op == OP_READ && type->lock_shared)
        return (struct mode){type->lock_shared, type->unlock_shared};
    if (op == OP_UPGRADE && type->lock_upgrade)
        return (struct mode){type->lock_upgrade, type->unlock_upgrade};
    return (struct mode){type->lock, type->unlock};
}

static void operate(struct worker *worker)
{
    const enum op op = op_draw(worker);
    const bool promote = op == OP_UPGRADE && op_draw_promote(worker);
    const unsigned index = op_draw_cell(worker);
    const struct cell *cell = &worker->bench->cells[index];
    const struct lb_lock_type *type = cell->instance.type;
    const struct mode mode = mode_for(type, op);
    struct lb_thread *self = &worker->selves[index];
    void *lock = cell->instance.lock;

    if (!op_begin(worker))
        return;
    mode.lock(lock, self);
    op_acquired(worker, op);
    if (op == OP_WRITE) {
        section_write(worker, cell);
    } else {
        const uint64_t version = section_read(worker, cell, op);

        if (promote && type->upgrade) {
            op_stamp(worker, &worker->sample.converting);
            type->upgrade(lock, self);
            op_stamp(worker, &worker->sample.converted);
        }
        if (promote)
            section_promote(worker, cell, version);
    }
    op_releasing(worker);
    (promote ? type->unlock : mode.unlock)(lock, self);
    op_think(worker, op);
}

/*
 * The same without timing, delays or a choice of lock, on one line. An uncontended lock takes a few
 * nanoseconds, so every test that can be made outside this loop is: `only` is a constant, and is
 * OP_KINDS for a mix.
 */
ALWAYS_INLINE void operate_bare(struct worker *worker, uint64_t count, enum op only)
{
    const struct cell *cell = worker->bench->cells;
    const struct lb_lock_type *type = cell->instance.type;
    const struct mode modes[] = {mode_for(type, OP_READ), mode_for(type, OP_UPGRADE),
                                 mode_for(type, OP_WRITE)};
    struct lb_thread *self = worker->selves;
    struct line *line = cell->lines;
    void *lock = cell->instance.lock;

    do {
        const enum op op = only == OP_KINDS ? op_draw(worker) : only;
        lb_lock_fn *unlock = modes[op].unlock;

        modes[op].lock(lock, self);
        if (RARELY(worker_poll(worker)))
            count = 1;
        worker->tally.ops[op]++;

        const uint64_t version = data_read(worker, line, 1);
        const bool promote = op == OP_UPGRADE && op_draw_promote(worker);

        if (promote) {
            if (type->upgrade)
                type->upgrade(lock, self);
            data_recheck(worker, line, 1, version, UPGRADE_VIOLATION);
            worker->tally.promoted++;
            unlock = type->unlock;
        }
        if (promote || op == OP_WRITE) {
            data_begin_write(worker, line, 1, version);
            data_end_write(line, 1, version);
        }
        unlock(lock, self);
    } while (--count > 0);
}

static __attribute__((noinline)) void read_bare(struct worker *worker, uint64_t count)
{
    operate_bare(worker, count, OP_READ);
}

static __attribute__((noinline)) void write_bare(struct worker *worker, uint64_t count)
{
    operate_bare(worker, count, OP_WRITE);
}

static void operate_many(struct worker *worker, uint64_t count)
{
    const struct params *params = worker->bench->params;
    const enum phase phase = worker->phase;

    if (params->lines != 1 || params->instances != 1 || params->rate > 0 ||
        params_has_delays(params))
        for (; count > 0 && worker->phase == phase; count--)
            operate(worker);
    else if (worker->mix_limits[0] >> 32)
        read_bare(worker, count);
    else if (worker->mix_limits[1] == 0)
        write_bare(worker, count);
    else
        operate_bare(worker, count, OP_KINDS);
}

const struct kind lock_kind = {.name = "lock", .operate = operate, .operate_many = operate_many};
