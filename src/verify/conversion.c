/* Checks of upgrade ownership, and of the conversions that cannot fail. */
#include "verify/checks.h"
#include "verify/interleave.h"
#include "verify/script.h"
#include "verify/stress.h"

static void upgrader_beside_readers(struct stage *stage, unsigned upgrader)
{
    for (unsigned i = 0; i < stage->count; i++)
        script_reach(&stage->actors[i], i == upgrader ? HOLD_UPGRADE : HOLD_SHARED);
    script_end_scene(stage);
}

/* With no writer about, the next upgrader need not wait for the readers. */
static void upgraders_take_turns(struct stage *stage)
{
    script_reach(&stage->actors[0], HOLD_UPGRADE);
    if (stage->count > 2 && hold_offered(stage->trial->type, HOLD_SHARED))
        script_reach(&stage->actors[2], HOLD_SHARED);
    script_queue(&stage->actors[1], HOLD_UPGRADE, SETTLE_NS);
    script_reach(&stage->actors[0], HOLD_NONE);
    actor_finish(&stage->actors[1]);
    script_end_scene(stage);
}

/* The ledger counts the upgrader in throughout, so a rival that slips in is a clash. */
static void upgrade_before_rival(struct stage *stage, enum hold rival, bool with_reader)
{
    struct actor *upgrader = &stage->actors[0];
    struct actor *reader = &stage->actors[1];

    script_reach(upgrader, HOLD_UPGRADE);
    if (with_reader)
        script_reach(reader, HOLD_SHARED);
    if (stage->count > 1u + with_reader && rival != HOLD_NONE)
        script_queue(&stage->actors[stage->count - 1], rival, SETTLE_NS);
    script_queue(upgrader, HOLD_UNIQUE, 3 * SETTLE_NS);
    if (with_reader)
        script_reach(reader, HOLD_NONE);
    actor_finish(upgrader);
    script_end_scene(stage);
}

void check_upgrade(const struct trial *trial)
{
    static const enum hold rivals[] = {HOLD_NONE, HOLD_UPGRADE, HOLD_UNIQUE};
    bool has_readers = hold_offered(trial->type, HOLD_SHARED);
    struct stage *stage = script_open(trial);

    if (has_readers) {
        upgrader_beside_readers(stage, 0);
        upgrader_beside_readers(stage, stage->count - 1);
    }
    upgraders_take_turns(stage);
    for (size_t i = 0; trial->type->upgrade && i < COUNT_OF(rivals); i++) {
        upgrade_before_rival(stage, rivals[i], false);
        if (has_readers)
            upgrade_before_rival(stage, rivals[i], true);
    }
    interleave(stage, MOVES_UPGRADE);
    stage_close(stage);
    stress_freely(trial, MOVES_BASIC | MOVES_UPGRADE);
    stress_in_rounds(trial, MOVES_BASIC | MOVES_UPGRADE);
}

/* The other thread, whether it came before or after, gets in just if the weaker mode admits it. */
static void downgrade_beside(struct stage *stage, const struct move *move, enum hold wanted,
                             bool waits_before)
{
    struct actor *owner = &stage->actors[0];
    struct actor *other = &stage->actors[1];

    script_reach(owner, move->from);
    if (waits_before)
        script_queue(other, wanted, 3 * SETTLE_NS);
    script_call(owner, move);
    if (!waits_before)
        script_ask(other, move_between(HOLD_NONE, wanted));
    if (holds_conflict(move->to, wanted))
        actor_await(other, SETTLE_NS);
    else
        actor_finish(other);
    script_end_scene(stage);
}

void check_downgrade(const struct trial *trial)
{
    struct stage *stage = script_open(trial);

    for (const struct move *move = all_moves; move < all_moves + MOVE_COUNT; move++) {
        if (move->group != MOVES_DOWNGRADE || !move_offered(trial->type, move))
            continue;
        for (enum hold wanted = HOLD_SHARED; wanted <= HOLD_UNIQUE; wanted++)
            if (hold_offered(trial->type, wanted)) {
                downgrade_beside(stage, move, wanted, true);
                downgrade_beside(stage, move, wanted, false);
            }
    }
    interleave(stage, MOVES_DOWNGRADE);
    stage_close(stage);
    stress_freely(trial, MOVES_BASIC | MOVES_UPGRADE | MOVES_DOWNGRADE);
    stress_in_rounds(trial, MOVES_BASIC | MOVES_UPGRADE | MOVES_DOWNGRADE);
}
