#include "verify/trial.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static void claim_ending(const struct trial *trial, enum trial_end end)
{
    enum trial_end expected = TRIAL_UNFINISHED;

    if (!atomic_compare_exchange_strong(&trial->log->end, &expected, end))
        for (;;)
            pause();
}

void trial_fail(const struct trial *trial, const char *format, ...)
{
    va_list arguments;

    claim_ending(trial, TRIAL_FAILED);
    va_start(arguments, format);
    vsnprintf(trial->log->reason, sizeof trial->log->reason, format, arguments);
    va_end(arguments);
    _exit(1);
}

void trial_abandon(const struct trial *trial, const char *action, int number)
{
    claim_ending(trial, TRIAL_IMPOSSIBLE);
    snprintf(trial->log->reason, sizeof trial->log->reason, "cannot %s: %s", action,
             strerror(number));
    _exit(2);
}

void trial_set_context(const struct trial *trial, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(trial->log->context, sizeof trial->log->context, format, arguments);
    va_end(arguments);
}

void trial_add_step(const struct trial *trial, unsigned thread, const char *call)
{
    enum {
        STEP_ROOM = 64
    };
    char *steps = trial->log->context;
    size_t size = sizeof trial->log->context;

    if (strlen(steps) + STEP_ROOM > size) {
        const char *kept = strchr(steps + size / 2, ',');

        memcpy(steps, "...", 4);
        if (kept)
            memmove(steps + 3, kept, strlen(kept) + 1);
    }
    size_t length = strlen(steps);
    snprintf(steps + length, size - length, "%sT%u %s", length ? ", " : "", thread, call);
}

void trial_beat(const struct trial *trial)
{
    atomic_fetch_add_explicit(&trial->log->heartbeat, 1, memory_order_relaxed);
}
