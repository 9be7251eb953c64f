/*
 * The check of first-come, first-served order.
 *
 * Nobody outside a lock can see the moment at which a waiter joins its queue. So each waiter is
 * given some own time before the next arrives, and a wrong order counts only if it is seen again
 * with ten and with a hundred times as much.
 */
#include "verify/checks.h"
#include "verify/script.h"

enum {
    CONFIRMING_SCENES = 24
};

struct overtaking {
    const struct actor *early;
    const struct actor *late;
};

static void shuffle(struct stage *stage, struct actor **order)
{
    size_t indices[STAGE_MAX_ACTORS];

    for (size_t i = 0; i < STAGE_MAX_ACTORS; i++)
        indices[i] = i;
    random_shuffle(&stage->random, indices, stage->count);
    for (size_t i = 0; i < STAGE_MAX_ACTORS; i++)
        order[i] = &stage->actors[indices[i]];
}

/*
 * The holder lets go and comes straight back while the spinners stand still, so it wins if the
 * lock allows barging at all. Sleepers are left alone: a signal costs them their place in a queue
 * that the kernel keeps.
 */
static void try_to_barge(struct stage *stage, struct actor *holder, uint64_t settle_ns)
{
    actor_set frozen = 0;

    for (struct actor *actor = stage->actors; actor < stage->actors + stage->count; actor++)
        if (actor != holder && !actor_parked(actor)) {
            script_freeze(actor);
            frozen |= actor_bit(actor);
        }
    script_ask_again(holder, HOLD_UNIQUE);
    actor_await(holder, settle_ns);
    for (struct actor *actor = stage->actors; actor < stage->actors + stage->count; actor++)
        if (frozen & actor_bit(actor))
            preempt_thaw(&actor->preempt);
}

static bool keeps_order(struct stage *stage, uint64_t settle_ns, struct overtaking *overtaking)
{
    struct actor *order[STAGE_MAX_ACTORS];
    actor_set waiting = stage_everyone(stage);

    shuffle(stage, order);
    script_reach(order[0], HOLD_UNIQUE);
    for (unsigned i = 1; i < stage->count; i++)
        script_queue(order[i], HOLD_UNIQUE, settle_ns);
    try_to_barge(stage, order[0], settle_ns);
    for (unsigned i = 1; i <= stage->count; i++) {
        overtaking->early = order[i % stage->count];

        struct actor *winner = stage_finish_any(stage, waiting);

        overtaking->late = winner;
        if (winner != overtaking->early)
            return false;
        waiting &= ~actor_bit(winner);
        script_reach(winner, HOLD_NONE);
    }
    return true;
}

/* After a wrong order the scene is left as it stands, for the report. */
static bool always_keeps_order(struct stage *stage, uint64_t scenes, uint64_t settle_ns,
                               struct overtaking *overtaking)
{
    for (uint64_t i = 0; i < scenes; i++) {
        script_end_scene(stage);
        if (!keeps_order(stage, settle_ns, overtaking))
            return false;
    }
    return true;
}

void check_fifo(const struct trial *trial)
{
    struct stage *stage = script_open(trial);
    uint64_t scenes = 2 + trial->duration_ns / (2 * NS_PER_MS);
    struct overtaking overtaking;

    if (!always_keeps_order(stage, scenes, SETTLE_NS, &overtaking) &&
        !always_keeps_order(stage, CONFIRMING_SCENES, 10 * SETTLE_NS, &overtaking) &&
        !always_keeps_order(stage, CONFIRMING_SCENES, 100 * SETTLE_NS, &overtaking))
        trial_fail(trial, "T%u got in ahead of T%u, which had asked at least %.0f ms earlier",
                   overtaking.late->index, overtaking.early->index, 100.0 * SETTLE_NS / NS_PER_MS);
    stage_close(stage);
}
