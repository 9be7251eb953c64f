/*
 * Checks of the calls that may be refused. In each scene actor 0 holds something, and actor 1
 * makes the attempt.
 *
 * Even own time can be inflated, by a hypervisor for one, so a call is slow only if it is slow
 * every time.
 */
#include "verify/checks.h"
#include "verify/interleave.h"
#include "verify/script.h"
#include "verify/stress.h"

#define TRY_LIMIT_NS NS_PER_MS
#define EARLY_LIMIT_NS (50 * NS_PER_US)
#define LATE_LIMIT_NS (20 * NS_PER_MS)
#define SHORT_TIMEOUT_NS (2 * NS_PER_MS)
#define LONGEST_TIMEOUT_NS (200 * NS_PER_MS)
#define DISTANT_TIMEOUT_NS (3600 * NS_PER_S)

enum {
    CHANCES = 5,
    SPURIOUS_REFUSALS = 100
};

typedef void scene_fn(struct stage *stage, const struct move *move, enum hold held);

static void set_scene(struct stage *stage, const struct move *move, enum hold held)
{
    script_reach(&stage->actors[0], held);
    script_reach(&stage->actors[1], move->from);
}

/* Whatever actor 1 has gained, or kept after a refusal, must keep a writer out. */
static void end_with_writer(struct stage *stage)
{
    script_reach(&stage->actors[0], HOLD_NONE);
    script_queue(&stage->actors[0], HOLD_UNIQUE, SETTLE_NS);
    script_end_scene(stage);
}

/* Plays a scene for each move of the group, beside each thing that another thread could hold. */
static void play_all(const struct trial *trial, enum move_group group, scene_fn *obstructed,
                     scene_fn *unobstructed)
{
    struct stage *stage = script_open(trial);
    unsigned groups = MOVES_BASIC | MOVES_UPGRADE | MOVES_DOWNGRADE | group;

    for (const struct move *move = all_moves; move < all_moves + MOVE_COUNT; move++) {
        if (move->group != group || !move_offered(trial->type, move))
            continue;
        for (enum hold held = HOLD_NONE; held <= HOLD_UNIQUE; held++)
            if (hold_offered(trial->type, held) && !holds_conflict(held, move->from))
                (holds_conflict(held, move->to) ? obstructed : unobstructed)(stage, move, held);
    }
    interleave(stage, group);
    stage_close(stage);
    stress_freely(trial, groups);
    stress_in_rounds(trial, groups);
}

static void expect_prompt_refusal(struct stage *stage, const struct move *move)
{
    struct actor *actor = &stage->actors[1];
    uint64_t least_ns = UINT64_MAX;

    for (int i = 0; i < CHANCES && least_ns >= TRY_LIMIT_NS; i++) {
        script_call(actor, move);
        if (actor->call.cost_ns < least_ns)
            least_ns = actor->call.cost_ns;
    }
    if (least_ns >= TRY_LIMIT_NS)
        trial_fail(stage->trial, "%s blocks: the quickest of %d refusals took %.1f ms", move->name,
                   CHANCES, (double)least_ns / NS_PER_MS);
}

static bool reader_fits(const struct stage *stage, enum hold held)
{
    return held != HOLD_UNIQUE && hold_offered(stage->trial->type, HOLD_SHARED);
}

static void try_obstructed(struct stage *stage, const struct move *move, enum hold held)
{
    set_scene(stage, move, held);
    expect_prompt_refusal(stage, move);
    if (stage->count > 3) {
        /* A refusal leaves no flag behind that would keep a reader out. */
        if (reader_fits(stage, held))
            script_reach(&stage->actors[3], HOLD_SHARED);
        script_queue(&stage->actors[2], HOLD_UNIQUE, SETTLE_NS);
        expect_prompt_refusal(stage, move);
    }
    script_end_scene(stage);

    if (move->from != HOLD_NONE) {
        set_scene(stage, move, held);
        script_call(&stage->actors[1], move);
        end_with_writer(stage);
    }
}

static void try_unobstructed(struct stage *stage, const struct move *move, enum hold held)
{
    set_scene(stage, move, held);
    for (int refusals = 0; !script_call(&stage->actors[1], move);)
        if (++refusals == SPURIOUS_REFUSALS)
            trial_fail(stage->trial, "%s failed %d times in a row with nothing in its way",
                       move->name, refusals);
    end_with_writer(stage);
}

void check_try(const struct trial *trial)
{
    play_all(trial, MOVES_TRY, try_obstructed, try_unobstructed);
}

enum timing {
    ON_TIME,
    EARLY,
    LATE
};

/* Lets one attempt time out, with another thread queued behind it. */
static enum timing time_out(struct stage *stage, const struct move *move, enum hold held,
                            uint64_t timeout_ns)
{
    struct actor *actor = &stage->actors[1];
    struct actor *behind = stage->count > 2 ? &stage->actors[2] : NULL;

    script_ask_timed(actor, move, timeout_ns);
    actor_await(actor, SETTLE_NS);
    if (behind && !actor_busy(behind) && actor_hold(behind) == HOLD_NONE)
        script_queue(behind, reader_fits(stage, held) ? HOLD_SHARED : HOLD_UNIQUE, SETTLE_NS);
    stage_sleep_until(stage, actor->call.deadline_ns);
    bool punctual = actor_await(actor, LATE_LIMIT_NS);
    actor_finish(actor);
    if (behind && reader_fits(stage, held))
        actor_finish(behind);

    if (actor->call.end_ns + EARLY_LIMIT_NS < actor->call.deadline_ns)
        return EARLY;
    return punctual ? ON_TIME : LATE;
}

/* Load can make a call late, but it can only hide that one is early. */
static void judge_timing(struct stage *stage, const struct move *move, enum hold held,
                         uint64_t timeout_ns)
{
    const struct call *call = &stage->actors[1].call;
    double given_ms = (double)timeout_ns / NS_PER_MS;
    int seen[LATE + 1] = {0};

    while (seen[ON_TIME] < (seen[EARLY] ? 4 * CHANCES : 1)) {
        enum timing timing = time_out(stage, move, held, timeout_ns);
        double error_ms = ((double)call->end_ns - (double)call->deadline_ns) / NS_PER_MS;

        if (timing == ON_TIME)
            seen[LATE] = 0;
        if (++seen[timing] == CHANCES && timing != ON_TIME)
            trial_fail(stage->trial,
                       "%s, given %.0f ms, gave up %.2f ms %s its deadline, and missed it %d times",
                       move->name, given_ms, timing == EARLY ? -error_ms : error_ms,
                       timing == EARLY ? "before" : "after", CHANCES);
    }
}

static void expect_punctual(struct stage *stage, const struct move *move, enum hold held,
                            uint64_t timeout_ns)
{
    set_scene(stage, move, held);
    judge_timing(stage, move, held, timeout_ns);
    if (move->from == HOLD_NONE) {
        script_end_scene(stage);
        return;
    }
    if (stage->count > 2)
        script_reach(&stage->actors[2], HOLD_NONE);
    end_with_writer(stage);
}

static void expect_granted(struct stage *stage, const struct move *move)
{
    struct actor *actor = &stage->actors[1];

    actor_finish(actor);
    if (!actor->call.granted)
        trial_fail(stage->trial, "%s gave up an hour before its deadline", move->name);
    end_with_writer(stage);
}

/* The weakest hold that keeps a conversion from succeeding, or a writer for the other moves. */
static enum hold usual_obstacle(const struct move *move)
{
    if (move->from == HOLD_NONE)
        return HOLD_UNIQUE;
    return move->to == HOLD_UNIQUE ? HOLD_SHARED : HOLD_UPGRADE;
}

static void timed_obstructed(struct stage *stage, const struct move *move, enum hold held)
{
    uint64_t long_ns = 2 * stage->trial->duration_ns;

    expect_punctual(stage, move, held, 0);
    expect_punctual(stage, move, held, SHORT_TIMEOUT_NS);
    /* An error in proportion to the time-out shows only in a long one; once a move is enough. */
    if (held == usual_obstacle(move))
        expect_punctual(stage, move, held,
                        long_ns < LONGEST_TIMEOUT_NS ? long_ns : LONGEST_TIMEOUT_NS);

    set_scene(stage, move, held);
    script_ask_timed(&stage->actors[1], move, DISTANT_TIMEOUT_NS);
    actor_await(&stage->actors[1], 3 * SETTLE_NS);
    script_reach(&stage->actors[0], HOLD_NONE);
    expect_granted(stage, move);
}

static void timed_unobstructed(struct stage *stage, const struct move *move, enum hold held)
{
    set_scene(stage, move, held);
    script_ask_timed(&stage->actors[1], move, DISTANT_TIMEOUT_NS);
    expect_granted(stage, move);
}

void check_timed(const struct trial *trial)
{
    play_all(trial, MOVES_TIMED, timed_obstructed, timed_unobstructed);
}
