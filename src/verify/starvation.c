/*
 * The checks of freedom from starvation.
 *
 * Two rivals keep the lock between them, each coming straight back after it lets go. The victim
 * runs between any two such turns but never during one, which a scheduler is free to arrange. A
 * lock that leaves the victim to its luck never lets it in; one with a rule soon does.
 */
#include <sched.h>

#include "verify/checks.h"
#include "verify/script.h"

/* A lock may bound a wait by a count or by time, so starvation has to outlast the patience too. */
enum {
    STARVED_TURNS = 2000
};

/* A victim that wins within this many turns may have been lucky, so the scene is played again. */
enum {
    LUCKY_TURNS = 4,
    SCENES = 5
};

/* How often to wait for a rival to get back in, before concluding that the lock has refused. */
enum {
    COVER_WAITS = 8
};

struct siege {
    struct stage *stage;
    struct actor *victim;
    struct actor *rivals[2]; /* in one domain; the same actor twice if there are too few */
    enum hold rival_hold;
    bool barged; /* a rival has got past the sleeping victim */
};

static bool holds(const struct actor *actor)
{
    return !actor_busy(actor) && actor_hold(actor) != HOLD_NONE;
}

/* Waits for a rival to be inside, and prefers `first`. NULL once the victim is in. */
static struct actor *next_rival(const struct siege *siege, unsigned first)
{
    actor_set all = actor_bit(siege->victim) | actor_bit(siege->rivals[0]);

    stage_finish_any(siege->stage, all | actor_bit(siege->rivals[1]));
    if (!actor_busy(siege->victim))
        return NULL;
    return siege->rivals[holds(siege->rivals[first]) ? first : !first];
}

/* Whether the victim would still find the lock taken at the next turn. */
static bool is_covered(const struct siege *siege, const struct actor *rival)
{
    if (siege->rival_hold == HOLD_SHARED)
        return holds(rival);
    return holds(siege->rivals[0]) || holds(siege->rivals[1]);
}

/*
 * A signal costs a sleeper its place in a queue that the kernel keeps. So a sleeper is frozen only
 * once a newcomer has got past one, which shows that there is no such queue.
 */
static void take_turn(struct siege *siege, struct actor *rival)
{
    bool freeze = siege->barged || !actor_parked(siege->victim);

    if (freeze)
        script_freeze(siege->victim);
    script_ask_again(rival, siege->rival_hold);
    for (int i = 0; i < COVER_WAITS && !is_covered(siege, rival); i++)
        actor_await(rival, SETTLE_NS / 2);
    /* It must be back in the queue before the other rival lets go. */
    actor_await(rival, SETTLE_NS / 2);
    if (freeze)
        preempt_thaw(&siege->victim->preempt);
    else if (holds(rival) && actor_busy(siege->victim))
        siege->barged = true;
    actor_await(siege->victim, SETTLE_NS);
}

/* Gives the number of turns that the rivals had before the victim got in. */
static unsigned besiege(struct siege *siege, const struct move *move, enum hold opening)
{
    uint64_t start_ns = monotonic_ns();
    struct actor *rival;
    unsigned turn = 0;

    script_reach(siege->victim, move->from);
    script_reach(siege->rivals[0], opening);
    if (siege->rivals[1] != siege->rivals[0])
        script_queue(siege->rivals[1], siege->rival_hold, SETTLE_NS);
    script_queue(siege->victim, move->to, SETTLE_NS);
    for (; (rival = next_rival(siege, turn % 2)); turn++) {
        uint64_t waited_ns = monotonic_ns() - start_ns;

        if (turn >= STARVED_TURNS && waited_ns >= siege->stage->trial->patience_ns)
            trial_fail(siege->stage->trial,
                       "T%u starves in %s: others took %s ownership %u times in %.1f s",
                       siege->victim->index, move->name, hold_name(siege->rival_hold), turn,
                       (double)waited_ns / NS_PER_S);
        take_turn(siege, rival);
    }
    script_end_scene(siege->stage);
    return turn;
}

static void besiege_by_every_mode(struct stage *stage, unsigned victim, const struct move *move)
{
    const struct lb_lock_type *type = stage->trial->type;
    struct siege siege = {
        .stage = stage,
        .victim = &stage->actors[victim],
        .rivals = {&stage->actors[0], &stage->actors[stage->count > 2 ? 2 : 0]},
    };

    /* So that, once woken, it does not take the CPU from the rival that woke it. */
    pthread_setschedparam(siege.victim->thread, SCHED_BATCH, &(struct sched_param){0});
    for (enum hold hold = HOLD_SHARED; hold <= HOLD_UNIQUE; hold++) {
        if (!hold_offered(type, hold) || !holds_conflict(hold, move->to) ||
            holds_conflict(hold, move->from))
            continue;
        siege.rival_hold = hold;
        for (int scene = 0; scene < SCENES; scene++)
            if (besiege(&siege, move, hold) > LUCKY_TURNS)
                break;
        /* The victim's claim must also survive the release by a writer that it arrived behind. */
        if (hold != HOLD_UNIQUE && move->from == HOLD_NONE)
            besiege(&siege, move, HOLD_UNIQUE);
    }
}

static void check_move(const struct trial *trial, enum hold from, enum hold to)
{
    enum {
        STRANGER = 1,
        NEIGHBOUR = 4
    };
    const struct move *move = move_between(from, to);

    if (!move_offered(trial->type, move))
        return;

    struct stage *stage = script_open(trial);

    besiege_by_every_mode(stage, STRANGER, move);
    if ((trial->type->properties & LB_NUMA_AWARE) && stage->count > NEIGHBOUR)
        besiege_by_every_mode(stage, NEIGHBOUR, move);
    stage_close(stage);
}

void check_writer(const struct trial *trial)
{
    check_move(trial, HOLD_NONE, HOLD_UNIQUE);
    check_move(trial, HOLD_UPGRADE, HOLD_UNIQUE);
}

void check_reader(const struct trial *trial)
{
    check_move(trial, HOLD_NONE, HOLD_SHARED);
    check_move(trial, HOLD_NONE, HOLD_UPGRADE);
}
