#include "engine/kinds/monitor.h"

#include <string.h>

void monitor_set_up(struct bench *bench, unsigned conditions, size_t words)
{
    struct monitor *monitor = bench->kind_state = bench_alloc(bench, sizeof *monitor);

    monitor->conditions = bench_alloc(bench, conditions * sizeof *monitor->conditions);
    monitor->condition_count = conditions;
    monitor->words = bench_alloc(bench, words * sizeof *monitor->words);
    for (unsigned i = 0; i < conditions; i++) {
        const int cause = lb_cond_any_init(&monitor->conditions[i].any);

        if (cause != 0)
            bench_abort(bench, OUTCOME_NO_RESOURCES, "cannot make a condition variable: %s",
                        strerror(cause));
    }
}

/* False if the run stopped first. Every look at the condition checks exclusion too. */
static bool await(struct worker *worker, const struct monitor_step *step, struct lb_guard *guard)
{
    struct bench *bench = worker->bench;
    struct monitor *monitor = bench->kind_state;

    for (;;) {
        data_read(worker, bench->cells->lines, bench->params->lines);
        if (step->ready(worker, monitor->words))
            return true;
        if (monitor->closed)
            return false;
        lb_cond_any_wait(&monitor->conditions[step->waits_on].any, guard);
    }
}

/* The notification lies inside the write, so a waiter that wakes without the lock sees it torn. */
static void act_and_notify(struct worker *worker, const struct monitor_step *step)
{
    struct monitor *monitor = worker->bench->kind_state;
    struct line *lines = worker->bench->cells->lines;
    const unsigned count = worker->bench->params->lines;
    const uint64_t version = data_read(worker, lines, count);

    data_begin_write(worker, lines, count, version);
    step->act(worker, monitor->words);
    lb_cond_any_notify_one(&monitor->conditions[step->notifies].any);
    op_hold(worker, OP_WRITE);
    data_end_write(lines, count, version);
}

void monitor_operate(struct worker *worker, struct monitor_step step)
{
    op_stamp(worker, &worker->sample.asked);

    struct lb_guard guard = lb_guard_take(lockable_at(worker, 0), LB_MODE_UNIQUE);

    if (await(worker, &step, &guard)) {
        op_acquired(worker, OP_WRITE);
        act_and_notify(worker, &step);
        op_releasing(worker);
    } else {
        worker_poll(worker);
    }
    lb_guard_end(&guard);
    op_think(worker, OP_WRITE);
}

void monitor_close(struct worker *worker)
{
    struct monitor *monitor = worker->bench->kind_state;
    LB_SCOPED_LOCK(lockable_at(worker, 0), LB_MODE_UNIQUE);

    if (!atomic_exchange(&monitor->closed, true))
        for (unsigned i = 0; i < monitor->condition_count; i++)
            lb_cond_any_notify_all(&monitor->conditions[i].any);
}

const char *monitor_unfit(const struct lb_lock_type *type, const struct params *params)
{
    (void)type;
    return params->threads < 2 ? intern_format("kind %s needs two threads or more", params->kind)
                               : NULL;
}
