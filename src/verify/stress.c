#include "verify/stress.h"

#include <lockbench/base/wait.h>
#include <sched.h>

#include "verify/stage.h"

struct phase {
    unsigned threads; /* 0 for one on each CPU */
    unsigned cpus;    /* 0 for all */
    unsigned domains;
    bool preempts;
    enum lb_wait_policy policy;
};

static const struct phase phases[] = {
    {.threads = 2, .cpus = 2, .domains = 1},
    {.threads = 2, .cpus = 2, .domains = 2, .preempts = true},
    {.threads = 0, .cpus = 0, .domains = 2, .preempts = true},
    {.threads = 4, .cpus = 1, .domains = 1, .preempts = true},
    {.threads = 8, .cpus = 2, .domains = 3, .preempts = true, .policy = LB_WAIT_YIELD},
};

/* All of its atomics are relaxed, so that they give the lock no ordering that it lacks. */
struct plot {
    const struct phase *phase;
    unsigned groups;
    bool crowded; /* more threads than CPUs */
    /* The moves that may follow each hold. */
    const struct move *choices[HOLD_UNIQUE + 1][MOVE_COUNT];
    unsigned choice_count[HOLD_UNIQUE + 1];
    uint64_t relay_length;
    atomic_bool stop;
    _Alignas(LB_ALIGNMENT) _Atomic uint64_t arrivals; /* at a round's end, or at the relay's lock */
    _Atomic uint64_t entries;                         /* into the relay's lock */
};

static bool stopped(const struct plot *plot)
{
    return atomic_load_explicit(&plot->stop, memory_order_relaxed);
}

static bool one_in(struct actor *actor, uint32_t odds)
{
    return random_below(&actor->random, odds) == 0;
}

static void spin_a_little(struct actor *actor)
{
    for (volatile uint32_t turns = random_below(&actor->random, 256); turns; turns--)
        continue;
}

/* Mostly short, for the races; now and then long enough for waiters to park or lose patience. */
static void dawdle(struct actor *actor)
{
    uint32_t luck = random_below(&actor->random, 8192);

    if (luck == 0)
        nap(1500 * NS_PER_US);
    else if (luck < 16)
        nap(30 * NS_PER_US);
    else if (luck < 32)
        sched_yield();
    else if (luck < 4096)
        spin_a_little(actor);
}

/* Waits until another thread has moved a counter up to `goal`. False if the phase ends first. */
static bool await_count(const struct plot *plot, const _Atomic uint64_t *counter, uint64_t goal)
{
    for (unsigned turns = 0; atomic_load_explicit(counter, memory_order_relaxed) < goal; turns++) {
        if (stopped(plot))
            return false;
        if (plot->crowded || turns > 4096)
            nap(10 * NS_PER_US);
        else
            lb_pause();
    }
    return true;
}

/* A try or timed call ends even if the holder stays inside. One that does not now hangs. */
static void outstay_attempts(const struct actor *holder)
{
    const struct stage *stage = holder->stage;

    for (const struct actor *other = stage->actors; other < stage->actors + stage->count; other++) {
        uint64_t seen = atomic_load_explicit(&other->attempts, memory_order_relaxed);

        for (unsigned turns = 0;
             seen % 2 && atomic_load_explicit(&other->attempts, memory_order_relaxed) == seen;
             turns++)
            if (turns > 64)
                nap(10 * NS_PER_US);
            else
                lb_pause();
    }
}

static void invite_preemption(struct actor *actor, const struct plot *plot)
{
    if (!plot->phase->preempts || atomic_load_explicit(&actor->preempt.armed, memory_order_relaxed))
        return;
    if (plot->crowded && !(actor->stage->trial->type->properties & LB_PARKS))
        preempt_while_spinning(&actor->preempt);
    else if (one_in(actor, 8))
        preempt_once(&actor->preempt, (2 + random_below(&actor->random, 30)) * NS_PER_US);
}

static const struct move *choose(struct actor *actor, const struct plot *plot)
{
    enum hold hold = actor_hold(actor);

    if (hold == HOLD_UNIQUE && (plot->groups & MOVES_NESTED) && one_in(actor, 3))
        return move_between(HOLD_NONE, HOLD_UNIQUE);
    if (hold != HOLD_NONE && one_in(actor, 3))
        return move_between(hold, HOLD_NONE);
    return plot->choices[hold][random_below(&actor->random, plot->choice_count[hold])];
}

/* A random walk from holding nothing back to holding nothing. */
static void visit(struct actor *actor, const struct plot *plot)
{
    invite_preemption(actor, plot);
    do {
        const struct move *move = choose(actor, plot);
        uint64_t deadline_ns = 0;

        if (move->group == MOVES_TIMED)
            deadline_ns = monotonic_ns() + (UINT64_C(64) << random_below(&actor->random, 13));
        actor_move(actor, move, deadline_ns);
        dawdle(actor);
        if ((plot->groups & (MOVES_TRY | MOVES_TIMED)) && actor_hold(actor) != HOLD_NONE &&
            one_in(actor, 4))
            outstay_attempts(actor);
    } while (actor_hold(actor) != HOLD_NONE);
}

static void run_freely(struct actor *actor)
{
    enum {
        FEWEST_VISITS = 8
    }; /* even if it gets no CPU until the phase is over */
    const struct plot *plot = actor->stage->plot;

    for (uint64_t visits = 0; visits < FEWEST_VISITS || !stopped(plot); visits++)
        visit(actor, plot);
}

static void run_rounds(struct actor *actor)
{
    struct plot *plot = actor->stage->plot;
    uint64_t goal = 0;

    do {
        spin_a_little(actor);
        do
            visit(actor, plot);
        while (one_in(actor, 4));
        atomic_fetch_add_explicit(&plot->arrivals, 1, memory_order_relaxed);
        goal += actor->stage->count;
    } while (await_count(plot, &plot->arrivals, goal) && !stopped(plot));
}

static void run_relay(struct actor *actor)
{
    struct plot *plot = actor->stage->plot;
    bool has_readers = hold_offered(actor->stage->trial->type, HOLD_SHARED);

    for (uint64_t leg = actor->index; leg < plot->relay_length && !stopped(plot); leg += 2) {
        enum hold hold = has_readers && one_in(actor, 4) ? HOLD_SHARED : HOLD_UNIQUE;

        if (!await_count(plot, &plot->entries, leg))
            break;
        if (plot->crowded)
            preempt_while_spinning(&actor->preempt);
        atomic_store_explicit(&plot->arrivals, leg, memory_order_relaxed);
        actor_move(actor, move_between(HOLD_NONE, hold), 0);
        atomic_store_explicit(&plot->entries, leg + 1, memory_order_relaxed);
        if (leg + 1 < plot->relay_length)
            await_count(plot, &plot->arrivals, leg + 1);
        for (int i = 0; i < 4; i++)
            spin_a_little(actor);
        actor_move(actor, move_between(hold, HOLD_NONE), 0);
    }
}

static void list_choices(struct plot *plot, const struct lb_lock_type *type)
{
    for (const struct move *move = all_moves; move < all_moves + MOVE_COUNT; move++)
        if ((move->group & plot->groups) && move_offered(type, move))
            plot->choices[move->from][plot->choice_count[move->from]++] = move;
}

/* Deals the actors out over `span` CPUs in a row, from a random start. */
static void pin(struct stage *stage, const cpu_set_t *allowed, unsigned span)
{
    unsigned count = (unsigned)CPU_COUNT(allowed);
    unsigned first = random_below(&stage->random, count);

    for (unsigned i = 0; count && i < stage->count; i++) {
        unsigned skip = (first + i % span) % count;
        size_t cpu = 0;
        cpu_set_t one;

        while (!CPU_ISSET(cpu, allowed) || skip--)
            cpu++;
        CPU_ZERO(&one);
        CPU_SET(cpu, &one);
        pthread_setaffinity_np(stage->actors[i].thread, sizeof one, &one);
    }
}

static struct stage *open_phase(const struct trial *trial, struct plot *plot, const char *pattern)
{
    const struct phase *phase = plot->phase;
    cpu_set_t allowed;

    /* On a machine too large for the set, the threads go unpinned. */
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        CPU_ZERO(&allowed);

    unsigned cpus = CPU_COUNT(&allowed) ? (unsigned)CPU_COUNT(&allowed) : STAGE_MAX_ACTORS;
    unsigned most = phase->cpus ? phase->cpus : STAGE_MAX_ACTORS;
    unsigned span = cpus < most ? cpus : most;
    unsigned threads = phase->threads ? phase->threads : span < 3 ? 3 : span;

    trial_set_context(trial, "%s", "setting the lock up");
    struct stage *stage = stage_open(trial, threads, phase->domains);
    trial_set_context(trial, "%s by %u threads on %u CPU%s, in up to %u domain%s", pattern,
                      stage->count, span, span == 1 ? "" : "s", phase->domains,
                      phase->domains == 1 ? "" : "s");
    stage->plot = plot;
    plot->crowded = stage->count > span;
    list_choices(plot, trial->type);
    pin(stage, &allowed, span);
    return stage;
}

static void run_phase(const struct trial *trial, struct plot *plot, actor_job *job,
                      const char *pattern, uint64_t length_ns)
{
    struct stage *stage = open_phase(trial, plot, pattern);
    uint64_t end_ns = monotonic_ns() + length_ns;

    lb_wait_set_policy(plot->phase->policy);
    for (unsigned i = 0; i < stage->count; i++)
        actor_start(&stage->actors[i], job);
    for (uint64_t now; (now = monotonic_ns()) < end_ns && actor_busy(&stage->actors[0]);)
        stage_sleep_until(stage, end_ns - now < 10 * NS_PER_MS ? end_ns : now + 10 * NS_PER_MS);
    atomic_store_explicit(&plot->stop, true, memory_order_relaxed);
    for (unsigned i = 0; i < stage->count; i++)
        actor_finish(&stage->actors[i]);
    lb_wait_set_policy(LB_WAIT_SPIN);
    stage_close(stage);
}

/* Several checks stress the other moves, the basic ones among them, so each takes less time. */
static void run_phases(const struct trial *trial, unsigned groups, actor_job *job,
                       const char *pattern)
{
    uint64_t length_ns = trial->duration_ns / (groups == MOVES_BASIC ? 1 : 3);

    for (size_t i = 0; i < COUNT_OF(phases); i++)
        run_phase(trial, &(struct plot){.phase = &phases[i], .groups = groups}, job, pattern,
                  length_ns);
}

void stress_freely(const struct trial *trial, unsigned groups)
{
    run_phases(trial, groups, run_freely, "random calls");
}

void stress_in_rounds(const struct trial *trial, unsigned groups)
{
    run_phases(trial, groups, run_rounds, "short rounds of random calls");
}

void stress_in_relay(const struct trial *trial)
{
    /* A count rather than a time, as far as patience allows, since rare faults go by the count. */
    enum {
        NS_PER_LEG = 400,
        PATIENCE = 12
    };
    static const struct phase pair = {.threads = 2, .cpus = 2, .domains = 2};
    struct plot plot = {.phase = &pair, .relay_length = trial->duration_ns / NS_PER_LEG};

    run_phase(trial, &plot, run_relay, "strict turns", PATIENCE * trial->duration_ns);
}
