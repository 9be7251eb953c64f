/* The ping-pong kind: a turn goes round the threads, each of which sleeps until it comes. */
#include "engine/kinds/monitor.h"

enum {
    TURN,
    WORDS
};

static unsigned next_player(const struct worker *worker)
{
    return (worker->index + 1) % worker->bench->params->threads;
}

static bool is_my_turn(const struct worker *worker, _Atomic(uint64_t) *words)
{
    return LINE_GET(words[TURN]) == worker->index;
}

static void pass_the_turn(struct worker *worker, _Atomic(uint64_t) *words)
{
    LINE_SET(words[TURN], next_player(worker));
}

/* A condition variable for each thread, so that a turn wakes only the one it is for. */
static void set_up(struct bench *bench)
{
    monitor_set_up(bench, bench->params->threads, WORDS);
}

static void operate(struct worker *worker)
{
    monitor_operate(worker, (struct monitor_step){worker->index, is_my_turn, pass_the_turn,
                                                  next_player(worker)});
}

const struct kind ping_pong_kind = {
    .name = "ping-pong",
    .ignores_mix = true,
    .check = check_one_meeting_point,
    .unfit = monitor_unfit,
    .set_up = set_up,
    .operate = operate,
    .finish = monitor_close,
};
