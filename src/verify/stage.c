/* The life of a stage, and the actors' side of it. director.c has the waiting. */
#include "verify/stage.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "verify/step.h"

static void set_calling(struct actor *actor, const char *function)
{
    atomic_store_explicit(&actor->calling, function, memory_order_relaxed);
}

static void count_attempt(struct actor *actor, const struct move *move)
{
    if (move->group & (MOVES_TRY | MOVES_TIMED)) {
        uint64_t attempts = atomic_load_explicit(&actor->attempts, memory_order_relaxed);

        atomic_store_explicit(&actor->attempts, attempts + 1, memory_order_relaxed);
    }
}

static bool call_lock(struct actor *actor, const struct move *move, uint64_t deadline_ns)
{
    const struct instance *instance = &actor->stage->instance;
    unsigned step = actor->call.step;

    set_calling(actor, move->name);
    count_attempt(actor, move);
    if (step)
        step_plan(&actor->preempt, step);
    bool granted = move_call(move, instance->type, instance->lock, &actor->self, deadline_ns, step);
    if (step)
        actor->reached_step = step_finish();
    count_attempt(actor, move);
    set_calling(actor, NULL);
    return granted;
}

static void sign_in(struct actor *actor, const struct move *move)
{
    struct stage *stage = actor->stage;
    struct ledger_entry entry = ledger_raise(&stage->ledger, move->from, move->to);

    if (entry.clash != HOLD_NONE)
        trial_fail(stage->trial, "%s let T%u in while another thread had %s ownership", move->name,
                   actor->index, hold_name(entry.clash));
    if (entry.stale)
        trial_fail(stage->trial,
                   "after %s, T%u did not see the protected data as the last writer left it",
                   move->name, actor->index);
    atomic_store_explicit(&actor->hold, move->to, memory_order_relaxed);
}

bool actor_move(struct actor *actor, const struct move *move, uint64_t deadline_ns)
{
    if (move->to < move->from) {
        if (actor->nesting) {
            actor->nesting--;
        } else {
            ledger_lower(&actor->stage->ledger, move->from, move->to);
            atomic_store_explicit(&actor->hold, move->to, memory_order_relaxed);
        }
        return call_lock(actor, move, deadline_ns);
    }
    if (!call_lock(actor, move, deadline_ns))
        return false;
    if (actor_hold(actor) == HOLD_UNIQUE)
        actor->nesting++;
    else
        sign_in(actor, move);
    return true;
}

static void join_lock(struct actor *actor)
{
    set_calling(actor, "thread_init");
    if (!instance_join(&actor->stage->instance, &actor->self, &heap_memory))
        trial_abandon(actor->stage->trial, "allocate a thread's state", ENOMEM);
    set_calling(actor, NULL);
}

static void leave_lock(struct actor *actor)
{
    set_calling(actor, "thread_destroy");
    instance_leave(&actor->stage->instance, &actor->self);
    set_calling(actor, NULL);
}

static void *act(void *argument)
{
    struct actor *actor = argument;
    int number = preempt_open(&actor->preempt);

    if (number)
        trial_abandon(actor->stage->trial, "create a timer", number);
    own_time_open(&actor->time);
    for (;;) {
        atomic_store_explicit(&actor->busy, false, memory_order_release);
        eventfd_write(actor->stage->done_event, 1);
        while (sem_wait(&actor->cue) != 0)
            continue;
        if (!actor->job)
            break;
        actor->job(actor);
        preempt_cancel(&actor->preempt);
    }
    own_time_close(&actor->time);
    preempt_close(&actor->preempt);
    return NULL;
}

void actor_start(struct actor *actor, actor_job *job)
{
    actor->job = job;
    atomic_store_explicit(&actor->busy, true, memory_order_relaxed);
    sem_post(&actor->cue);
}

static void all_perform(struct stage *stage, actor_job *job)
{
    for (unsigned i = 0; i < stage->count; i++)
        actor_start(&stage->actors[i], job);
    for (unsigned i = 0; i < stage->count; i++)
        actor_finish(&stage->actors[i]);
}

static void hire(struct stage *stage, unsigned index, unsigned domain)
{
    struct actor *actor = &stage->actors[index];

    actor->self = (struct lb_thread){.index = index, .domain = domain};
    actor->stage = stage;
    actor->index = index;
    actor->random = random_stream(random_next(&stage->random), index);
    atomic_init(&actor->busy, true);
    sem_init(&actor->cue, 0, 0);

    int number = pthread_create(&actor->thread, NULL, act, actor);
    if (number)
        trial_abandon(stage->trial, "start a thread", number);
}

struct stage *stage_open(const struct trial *trial, unsigned threads, unsigned domains)
{
    static uint64_t stages_opened;
    unsigned limit = trial->type->max_threads;
    struct stage *stage = aligned_alloc(_Alignof(struct stage), sizeof *stage);
    struct error error;

    if (!stage)
        trial_abandon(trial, "allocate memory", ENOMEM);
    memset(stage, 0, sizeof *stage);
    stage->trial = trial;
    stage->count = limit && limit < threads ? limit : threads;
    stage->random = random_stream(trial->seed, stages_opened++);
    stage->done_event = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (stage->done_event < 0)
        trial_abandon(trial, "open a descriptor", errno);

    struct instance_setup setup = {
        .threads = stage->count,
        .domains = domains < stage->count ? domains : stage->count,
        .memory = &heap_memory,
    };
    if (!instance_create(&stage->instance, trial->type, &setup, &error))
        trial_fail(trial, "%s", error.text);
    for (unsigned i = 0; i < stage->count; i++)
        hire(stage, i, i % setup.domains);
    /* An actor's own time cannot be read until it has started. */
    for (unsigned i = 0; i < stage->count; i++)
        while (actor_busy(&stage->actors[i]))
            stage_sleep_until(stage, monotonic_ns() + 50 * NS_PER_US);
    all_perform(stage, join_lock);
    return stage;
}

void stage_close(struct stage *stage)
{
    all_perform(stage, leave_lock);
    for (unsigned i = 0; i < stage->count; i++)
        actor_start(&stage->actors[i], NULL);
    for (unsigned i = 0; i < stage->count; i++) {
        pthread_join(stage->actors[i].thread, NULL);
        sem_destroy(&stage->actors[i].cue);
    }
    instance_destroy(&stage->instance);
    close(stage->done_event);
    free(stage);
}
