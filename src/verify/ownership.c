/* Checks of plain locking and unlocking. */
#include "verify/checks.h"
#include "verify/interleave.h"
#include "verify/script.h"
#include "verify/stress.h"

void check_exclusion(const struct trial *trial)
{
    struct stage *stage = script_open(trial);

    for (enum hold held = HOLD_SHARED; held <= HOLD_UNIQUE; held++)
        for (enum hold wanted = HOLD_SHARED; wanted <= HOLD_UNIQUE; wanted++) {
            if (!hold_offered(trial->type, held) || !hold_offered(trial->type, wanted) ||
                !holds_conflict(held, wanted))
                continue;
            /* Some locks wait only so long, and then help themselves. */
            bool linger = held == HOLD_UNIQUE && wanted == HOLD_UNIQUE;

            script_reach(&stage->actors[0], held);
            script_queue(&stage->actors[1], wanted, linger ? trial->duration_ns : SETTLE_NS);
            script_end_scene(stage);
        }
    interleave_entries(stage);
    stage_close(stage);
    stress_freely(trial, MOVES_BASIC);
    stress_in_relay(trial);
}

/* Behind each mode, each pair of modes queues for long enough to fall asleep. */
static void wake_pairs(struct stage *stage, enum hold held)
{
    const struct lb_lock_type *type = stage->trial->type;

    for (enum hold first = HOLD_SHARED; first <= HOLD_UNIQUE; first++)
        for (enum hold second = HOLD_SHARED; second <= HOLD_UNIQUE; second++) {
            if (!hold_offered(type, first) || !hold_offered(type, second))
                continue;
            script_reach(&stage->actors[0], held);
            script_queue(&stage->actors[1], first, 3 * SETTLE_NS);
            if (stage->count > 2)
                script_queue(&stage->actors[2], second, 3 * SETTLE_NS);
            script_end_scene(stage);
        }
}

void check_wakeup(const struct trial *trial)
{
    struct stage *stage = script_open(trial);

    for (enum hold held = HOLD_SHARED; held <= HOLD_UNIQUE; held++)
        if (hold_offered(trial->type, held))
            wake_pairs(stage, held);

    script_reach(&stage->actors[0], HOLD_UNIQUE);
    for (unsigned i = 1; i < stage->count; i++)
        script_queue(&stage->actors[i], HOLD_UNIQUE, trial->duration_ns / 8);
    script_end_scene(stage);
    interleave(stage, MOVES_BASIC);
    stage_close(stage);
    stress_in_rounds(trial, MOVES_BASIC);
}

static void share_at_once(struct stage *stage)
{
    for (unsigned i = 0; i < stage->count; i++)
        script_reach(&stage->actors[i], HOLD_SHARED);
    script_end_scene(stage);
}

static void share_after_writer(struct stage *stage)
{
    script_reach(&stage->actors[0], HOLD_UNIQUE);
    for (unsigned i = 1; i < stage->count; i++)
        script_queue(&stage->actors[i], HOLD_SHARED, SETTLE_NS);
    script_reach(&stage->actors[0], HOLD_NONE);
    for (unsigned i = 1; i < stage->count; i++)
        actor_finish(&stage->actors[i]);
    script_end_scene(stage);
}

/* A writer stays out until the last reader has gone, whichever that is. */
static void outlast_readers(struct stage *stage, unsigned last)
{
    struct actor *writer = &stage->actors[0];

    for (unsigned i = 1; i < stage->count; i++)
        script_reach(&stage->actors[i], HOLD_SHARED);
    script_queue(writer, HOLD_UNIQUE, SETTLE_NS);
    for (unsigned i = 1; i < stage->count; i++)
        if (i != last) {
            script_queue(&stage->actors[i], HOLD_NONE, SETTLE_NS);
            actor_await(writer, SETTLE_NS);
        }
    script_end_scene(stage);
}

void check_shared(const struct trial *trial)
{
    struct stage *stage = script_open(trial);

    share_at_once(stage);
    share_after_writer(stage);
    for (unsigned last = 1; last < stage->count; last++)
        outlast_readers(stage, last);
    share_at_once(stage);
    stage_close(stage);
}

/* The owner locks again by `move`, and keeps a waiter out until its last unlock. */
static void nest(struct stage *stage, const struct move *move)
{
    enum {
        DEPTH = 3
    };
    struct actor *owner = &stage->actors[0];
    struct actor *waiter = &stage->actors[1];

    script_reach(owner, HOLD_UNIQUE);
    script_queue(waiter, HOLD_UNIQUE, SETTLE_NS);
    for (int i = 0; i < DEPTH; i++) {
        script_ask_timed(owner, move, 3600 * NS_PER_S);
        actor_finish(owner);
        if (!owner->call.granted)
            trial_fail(stage->trial, "%s refused the thread that owns the lock", move->name);
    }
    for (int i = 0; i < DEPTH; i++) {
        script_reach(owner, HOLD_NONE);
        actor_await(waiter, SETTLE_NS);
    }
    script_end_scene(stage);
}

void check_recursive(const struct trial *trial)
{
    struct stage *stage = script_open(trial);

    for (const struct move *move = all_moves; move < all_moves + MOVE_COUNT; move++)
        if (move->from == HOLD_NONE && move->to == HOLD_UNIQUE && move_offered(trial->type, move))
            nest(stage, move);
    stage_close(stage);
    stress_freely(trial, MOVES_BASIC | MOVES_NESTED);
}
