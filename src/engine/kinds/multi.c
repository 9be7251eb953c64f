/* The multi kind: each operation takes several of the instances at once, through lb_multi. */
#include <lockbench/sync/convert.h>
#include <lockbench/sync/multi.h>

#include "engine/kinds/kinds.h"

struct hand {
    unsigned count;
    unsigned cells[MAX_TAKE];
    uint64_t versions[MAX_TAKE];
    struct lb_guard guards[MAX_TAKE];
};

static bool holds_cell(const struct hand *hand, unsigned cell)
{
    for (unsigned i = 0; i < hand->count; i++)
        if (hand->cells[i] == cell)
            return true;
    return false;
}

/* An upgrader may write the first lock's data, and only reads the rest. */
static enum op part_of(enum op op, unsigned position)
{
    return op == OP_UPGRADE && position > 0 ? OP_READ : op;
}

static void draw_hand(struct worker *worker, enum op op, struct hand *hand)
{
    const struct params *params = worker->bench->params;

    for (hand->count = 0; hand->count < params->take; hand->count++) {
        unsigned cell = op_draw_cell(worker);

        /* Drawing again could take for ever under a steep Zipf choice. */
        while (holds_cell(hand, cell))
            cell = cell + 1 < params->instances ? cell + 1 : 0;

        const struct lb_lockable lock = lockable_at(worker, cell);

        hand->cells[hand->count] = cell;
        hand->guards[hand->count] =
            lb_guard_defer(lock, mode_of(lock.type, part_of(op, hand->count)));
    }
}

static struct line *lines_of(const struct worker *worker, const struct hand *hand,
                             unsigned position)
{
    return worker->bench->cells[hand->cells[position]].lines;
}

static void read_all(struct worker *worker, struct hand *hand, enum op op)
{
    const unsigned lines = worker->bench->params->lines;

    for (unsigned i = 0; i < hand->count; i++)
        hand->versions[i] = data_read(worker, lines_of(worker, hand, i), lines);
    op_hold(worker, op);
    for (unsigned i = 0; i < hand->count; i++)
        data_recheck(worker, lines_of(worker, hand, i), lines, hand->versions[i],
                     "a writer changed the data while a reader held the lock");
}

/* The first lock's write lies inside all the others, and alone counts as a hand-off. */
static void write_all(struct worker *worker, struct hand *hand)
{
    const unsigned lines = worker->bench->params->lines;
    const uint64_t same_domain = worker->tally.same_domain;
    const uint64_t cross_domain = worker->tally.cross_domain;

    for (unsigned i = 1; i < hand->count; i++) {
        hand->versions[i] = data_read(worker, lines_of(worker, hand, i), lines);
        data_begin_write(worker, lines_of(worker, hand, i), lines, hand->versions[i]);
    }
    worker->tally.same_domain = same_domain;
    worker->tally.cross_domain = cross_domain;
    section_write(worker, &worker->bench->cells[hand->cells[0]]);
    for (unsigned i = 1; i < hand->count; i++)
        data_end_write(lines_of(worker, hand, i), lines, hand->versions[i]);
    worker->other_writes += hand->count - 1;
}

/* It lets go of the rest first: two upgraders that read each other's lock would deadlock. */
static void promote_first(struct worker *worker, struct hand *hand)
{
    for (unsigned i = 1; i < hand->count; i++)
        lb_guard_unlock(&hand->guards[i]);
    if (hand->guards[0].mode == LB_MODE_UPGRADE) {
        op_stamp(worker, &worker->sample.converting);
        lb_guard_convert(&hand->guards[0], LB_MODE_UNIQUE);
        op_stamp(worker, &worker->sample.converted);
    }
    section_promote(worker, &worker->bench->cells[hand->cells[0]], hand->versions[0]);
}

static void operate(struct worker *worker)
{
    const enum op op = op_draw(worker);
    const bool promote = op == OP_UPGRADE && op_draw_promote(worker);
    struct hand hand;

    draw_hand(worker, op, &hand);
    if (!op_begin(worker))
        return;

    struct lb_multi all = lb_multi_take(hand.guards, hand.count);

    op_acquired(worker, op);
    if (op == OP_WRITE)
        write_all(worker, &hand);
    else
        read_all(worker, &hand, op);
    if (promote)
        promote_first(worker, &hand);
    op_releasing(worker);
    lb_multi_end(&all);
    op_think(worker, op);
}

static bool check(const struct params *params, struct error *error)
{
    return params->take <= params->instances ||
           FAIL(
               error,
               "kind multi takes %u locks at once, but --instances is %u; raise it or lower --take",
               params->take, params->instances);
}

/* Without try forms lb_multi changes its strategy, and the locks would not be compared alike. */
static const char *unfit(const struct lb_lock_type *type, const struct params *params)
{
    for (enum op op = OP_READ; op < OP_KINDS; op++)
        if (params_uses(params, op) &&
            !(try_form(type, mode_of(type, op)) && try_form(type, mode_of(type, part_of(op, 1)))))
            return intern_format("it has no try form for %ss", op_names[op]);
    return NULL;
}

const struct kind multi_kind = {
    .name = "multi", .check = check, .unfit = unfit, .operate = operate};
