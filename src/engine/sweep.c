#include "engine/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/child.h"
#include "base/random.h"
#include "base/units.h"

#define CHECKPOINT_SECONDS 2.0
#define CHECKPOINT_SHARE 0.05 /* of the time; so a long sweep's saving is not quadratic */
#define REDRAW_SECONDS 0.25

struct progress {
    bool shown;
    double started;
    double drawn;
    double planned_done; /* in the plan's own estimate of seconds, like the next */
    double planned_left;
};

struct checkpoints {
    double due;
    bool unsaved;
    bool warned;
};

static double seconds_now(void)
{
    return (double)monotonic_ns() / 1e9;
}

static size_t repeats_left(const struct case_result *one)
{
    return one->status == STATUS_OK && one->repeat_count < one->params.repeat
               ? one->params.repeat - one->repeat_count
               : 0;
}

static void progress_clear(struct progress *progress)
{
    if (progress->shown && progress->drawn > 0)
        fputs("\r\033[K", stderr);
    progress->drawn = 0;
}

static void progress_draw(struct progress *progress, const struct case_result *next)
{
    const double now = seconds_now();

    if (!progress->shown || now < progress->drawn + REDRAW_SECONDS)
        return;

    /* The plan's estimate, corrected by how it has held so far. */
    const double left =
        progress->planned_left * (now - progress->started + 1) / (progress->planned_done + 1);
    char *lock = text_printable(next->lock);

    fprintf(stderr, "\r\033[K%3.0f%%  %s left  %.24s, %u thread%s",
            floor(100 * progress->planned_done / (progress->planned_done + progress->planned_left)),
            format_span(left).text, lock, next->params.threads,
            next->params.threads == 1 ? "" : "s");
    free(lock);
    progress->drawn = now;
}

/* Saves now if the next repeat would end after a checkpoint is due. */
static void checkpoint(const struct sweep *sweep, struct runner *runner,
                       struct checkpoints *checkpoints, double next_seconds)
{
    const double start = seconds_now();
    struct error error;

    if (!sweep->checkpoint || !checkpoints->unsaved || start + next_seconds < checkpoints->due)
        return;
    runner_warnings(runner, sweep->result);
    if (!result_save(sweep->result, sweep->checkpoint, &error) && !checkpoints->warned) {
        say_warning("%s; the last checkpoint stands, and the run goes on", error.text);
        checkpoints->warned = true;
    }

    const double end = seconds_now();

    checkpoints->due = end + fmax(CHECKPOINT_SECONDS, (end - start) / CHECKPOINT_SHARE);
    checkpoints->unsaved = false;
}

struct sweeper {
    const struct sweep *sweep;
    struct runner *runner;
    struct progress progress;
    struct checkpoints checkpoints;
};

static bool run_repeat(struct sweeper *sweeper, size_t index, struct error *error)
{
    const struct planned_case *planned = &sweeper->sweep->plan->cases[index];
    struct case_result *one = &sweeper->sweep->result->cases[index];
    const double seconds = planned_seconds(planned);
    const size_t left = repeats_left(one);

    checkpoint(sweeper->sweep, sweeper->runner, &sweeper->checkpoints, seconds);
    progress_draw(&sweeper->progress, one);
    if (!runner_repeat(sweeper->runner, planned, one, error))
        return false;
    sweeper->checkpoints.unsaved = true;
    sweeper->progress.planned_done += seconds;
    sweeper->progress.planned_left -= seconds * (double)(left - repeats_left(one));
    if (case_failed(one)) {
        progress_clear(&sweeper->progress);
        say("%s %s in workload %s with %u thread%s: %s", one->lock, status_names[one->status],
            one->workload, one->params.threads, one->params.threads == 1 ? "" : "s", one->reason);
    }
    return true;
}

/* Gives each case that is behind one more repeat, so that a change in the machine reaches all
 * alike. */
static bool run_round(struct sweeper *sweeper, unsigned round, size_t *order, struct error *error)
{
    const struct result *result = sweeper->sweep->result;
    struct random random = random_stream(result->cases[0].params.seed, UINT64_MAX - round);
    size_t count = 0;

    for (size_t i = 0; i < result->case_count; i++)
        if (repeats_left(&result->cases[i]) > 0 && result->cases[i].repeat_count <= round)
            order[count++] = i;
    random_shuffle(&random, order, count);
    for (size_t i = 0; i < count && !stop_signal(); i++)
        if (!run_repeat(sweeper, order[i], error))
            return false;
    return true;
}

bool sweep_run(const struct sweep *sweep, struct runner *runner, struct error *error)
{
    const char *terminal = getenv("TERM");
    struct result *result = sweep->result;
    struct sweeper sweeper = {sweep,
                              runner,
                              {.shown = !sweep->quiet && isatty(STDERR_FILENO) &&
                                        !(terminal && strcmp(terminal, "dumb") == 0),
                               .started = seconds_now()},
                              {.due = seconds_now() + CHECKPOINT_SECONDS}};
    size_t *order = xcalloc(result->case_count, sizeof *order);
    unsigned rounds = 0;
    bool fine = true;

    result->complete = false;
    for (size_t i = 0; i < result->case_count; i++) {
        const struct case_result *one = &result->cases[i];

        sweeper.progress.planned_left +=
            planned_seconds(&sweep->plan->cases[i]) * (double)repeats_left(one);
        rounds = one->params.repeat > rounds ? one->params.repeat : rounds;
    }
    if (!sweep->quiet)
        say("measuring %zu case%s, which takes about %s", result->case_count,
            result->case_count == 1 ? "" : "s", format_span(sweeper.progress.planned_left).text);
    for (unsigned round = 0; fine && round < rounds && !stop_signal(); round++)
        fine = run_round(&sweeper, round, order, error);
    progress_clear(&sweeper.progress);
    free(order);

    result->complete = true;
    for (size_t i = 0; i < result->case_count; i++)
        result->complete = result->complete && repeats_left(&result->cases[i]) == 0;
    runner_warnings(runner, result);
    return fine;
}
