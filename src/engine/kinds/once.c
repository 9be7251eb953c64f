/*
 * The once kind. Its subjects are kinds of once, whose `lock` is the call.
 *
 * Every thread walks the same row of fresh objects, so they race for each. The call that runs the
 * initialiser counts as a write, and any other as a read. No two initialisers can overlap, since a
 * thread moves on only when one has ended, so they write the cell as holders of a lock would.
 */
#include <lockbench/sync/once.h>
#include <lockbench/sync/raw_once.h>

#include "engine/kinds/kinds.h"

/* Long enough that renewing it is a small share of the work, and short enough for the cache. */
#define ROW 1024

enum {
    FIRST_CALL
};

struct entry {
    _Alignas(64) union {
        struct lb_once once;
        struct lb_raw_once raw;
        pthread_once_t pthread;
        atomic_bool broken;
    } object;
    atomic_bool initialised;
};

struct race {
    struct entry row[ROW];
    struct entry finished; /* initialised by the first call, and never renewed */
    _Alignas(LB_ALIGNMENT) _Atomic(uint64_t) arrivals;
};

/* pthread_once() passes no argument, so every initialiser finds its own here. */
static _Thread_local struct {
    struct worker *worker;
    struct entry *entry;
    bool ran;
    unsigned position;
    uint64_t meetings;
} caller;

static void initialise(void)
{
    struct worker *worker = caller.worker;
    const struct race *race = worker->bench->kind_state;

    if (LINE_GET(caller.entry->initialised))
        data_violated(worker, "an initialiser ran twice");
    if (caller.entry != &race->finished) {
        caller.ran = true;
        op_acquired(worker, OP_WRITE);
        section_write(worker, worker->bench->cells);
        op_releasing(worker);
    }
    LINE_SET(caller.entry->initialised, true);
}

/* A barrier that the stop breaks, and then gives false. */
static bool meet(struct worker *worker, struct race *race)
{
    const uint64_t everyone = ++caller.meetings * worker->bench->params->threads;
    struct lb_wait wait = LB_WAIT_INIT;

    for (race->arrivals++; race->arrivals < everyone; lb_wait_once(&wait))
        if (worker_poll(worker) && worker->phase == PHASE_STOP)
            return false;
    return true;
}

static bool renew_row(struct worker *worker, struct race *race)
{
    if (!meet(worker, race))
        return false;
    for (unsigned i = worker->index; i < ROW; i += worker->bench->params->threads)
        race->row[i] = (struct entry){0};
    caller.position = 0;
    return meet(worker, race);
}

static void operate(struct worker *worker)
{
    struct race *race = worker->bench->kind_state;
    const bool fresh = op_draw(worker) != OP_READ;

    if (caller.position == ROW && !renew_row(worker, race))
        return;
    caller.worker = worker;
    caller.entry = fresh ? &race->row[caller.position++] : &race->finished;
    caller.ran = false;
    op_stamp(worker, &worker->sample.asked);
    worker->bench->planned->type->lock(&caller.entry->object, worker->selves);
    if (!caller.ran)
        op_acquired(worker, OP_READ);
    if (fresh)
        count_attempt(worker, FIRST_CALL, caller.ran);
    if (!LINE_GET(caller.entry->initialised))
        data_violated(worker, "a call returned before the initialiser had finished");
    op_think(worker, caller.ran ? OP_WRITE : OP_READ);
}

static void set_up(struct bench *bench)
{
    bench->kind_state = bench_alloc(bench, sizeof(struct race));
}

static bool initialise_and_succeed(void *unused)
{
    (void)unused;
    initialise();
    return true;
}

static void initialise_raw(void *unused)
{
    (void)unused;
    initialise();
}

static void call_once_with_poison(void *once, struct lb_thread *self)
{
    (void)self;
    lb_once_call(once, initialise_and_succeed, NULL);
}

static void call_raw_once(void *once, struct lb_thread *self)
{
    (void)self;
    lb_raw_once_call(once, initialise_raw, NULL);
}

static void call_pthread_once(void *once, struct lb_thread *self)
{
    (void)self;
    pthread_once(once, initialise);
}

static void call_without_waiting(void *begun, struct lb_thread *self)
{
    (void)self;
    if (!atomic_exchange((atomic_bool *)begun, true))
        initialise();
}

/* A call on a finished object is what a once has for a shared mode. */
#define SUBJECT(call) .size = sizeof(struct entry), .lock = (call), .lock_shared = (call)

static const struct lb_lock_type *const subjects[] = {
    &(const struct lb_lock_type){SUBJECT(call_once_with_poison), .name = "once",
                                 .properties = LB_PARKS, .family = "park",
                                 .description = "the library's once, with poisoning"},
    &(const struct lb_lock_type){SUBJECT(call_raw_once), .name = "raw-once", .family = "spin",
                                 .description = "the library's spinning once"},
    &(const struct lb_lock_type){SUBJECT(call_pthread_once), .name = "pthread-once",
                                 .properties = LB_PARKS, .family = "system",
                                 .description = "the system's pthread_once"},
    &(const struct lb_lock_type){SUBJECT(call_without_waiting), .name = "broken",
                                 .properties = LB_BY_NAME_ONLY, .family = "baseline",
                                 .description = "does not wait for the initialiser"},
    NULL,
};

const struct kind once_kind = {
    .name = "once",
    .subjects = subjects,
    .attempts = {[FIRST_CALL] = "first_call"},
    .check = check_one_meeting_point,
    .set_up = set_up,
    .operate = operate,
};
