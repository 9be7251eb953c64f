/* The barrier kind. Its subjects are barriers, whose `lock` is the wait. */
#include <lockbench/sync/barrier.h>
#include <lockbench/system/system.h>

#include "engine/kinds/kinds.h"

struct rounds {
    /* All threads must stop after the same round. The first thread names it, and then enters it. */
    _Atomic(uint64_t) last;
    struct {
        _Alignas(LB_ALIGNMENT) _Atomic(uint64_t) entered;
    } threads[];
};

static void set_up(struct bench *bench)
{
    struct rounds *rounds =
        bench_alloc(bench, sizeof *rounds + bench->params->threads * sizeof rounds->threads[0]);

    rounds->last = UINT64_MAX;
    bench->kind_state = rounds;
}

/* Gives the number of the round. */
static uint64_t pass(struct worker *worker, struct rounds *rounds)
{
    const struct lb_lockable barrier = lockable_at(worker, 0);
    const uint64_t round = LINE_GET(rounds->threads[worker->index].entered) + 1;

    LINE_SET(rounds->threads[worker->index].entered, round);
    barrier.type->lock(barrier.lock, barrier.self);
    return round;
}

/* Looks at a different thread each round: at all of them would cost more than the barrier. */
static void check_round(struct worker *worker, struct rounds *rounds, uint64_t round)
{
    const unsigned threads = worker->bench->params->threads;

    if (threads == 1)
        return;

    const unsigned other = (worker->index + 1 + (unsigned)round % (threads - 1)) % threads;

    if (LINE_GET(rounds->threads[other].entered) < round)
        data_violated(worker, "a thread passed the barrier before another had reached it");
}

static void operate(struct worker *worker)
{
    struct rounds *rounds = worker->bench->kind_state;

    op_stamp(worker, &worker->sample.asked);

    const uint64_t round = pass(worker, rounds);

    op_acquired(worker, OP_READ);
    check_round(worker, rounds, round);
    op_hold(worker, OP_READ);
    op_think(worker, OP_READ);
}

static void finish(struct worker *worker)
{
    struct rounds *rounds = worker->bench->kind_state;
    uint64_t round = LINE_GET(rounds->threads[worker->index].entered);

    if (worker->index == 0)
        rounds->last = round + 1;
    while (round < rounds->last)
        round = pass(worker, rounds);
}

static int init_spin(void *barrier, const struct lb_lock_config *config)
{
    lb_barrier_init(barrier, config->threads);
    return 0;
}

static void wait_spin(void *barrier, struct lb_thread *self)
{
    (void)self;
    lb_barrier_wait(barrier);
}

static int init_pthread(void *barrier, const struct lb_lock_config *config)
{
    return pthread_barrier_init(barrier, NULL, config->threads);
}

static void destroy_pthread(void *barrier)
{
    pthread_barrier_destroy(barrier);
}

static void wait_pthread(void *barrier, struct lb_thread *self)
{
    (void)self;
    pthread_barrier_wait(barrier);
}

static const struct lb_lock_type spin_barrier = {
    .name = "spin-barrier",
    .size = sizeof(struct lb_barrier),
    .lock = wait_spin,
    .init = init_spin,
    .family = "spin",
    .description = "the library's reusable spin barrier",
};

static const struct lb_lock_type pthread_barrier = {
    .name = "pthread-barrier",
    .size = sizeof(pthread_barrier_t),
    .lock = wait_pthread,
    .init = init_pthread,
    .destroy = destroy_pthread,
    .properties = LB_PARKS,
    .family = "system",
    .description = "the system's pthread_barrier_t",
};

static const struct lb_lock_type *const subjects[] = {&spin_barrier, &pthread_barrier,
                                                      &lb_broken_type, NULL};

const struct kind barrier_kind = {
    .name = "barrier",
    .subjects = subjects,
    .ignores_mix = true,
    .check = check_one_meeting_point,
    .set_up = set_up,
    .operate = operate,
    .finish = finish,
};
