#include "machine/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

#include "base/units.h"
#include "machine/system_files.h"
#include "stats/summary.h"

/* Each figure is the median of so many short trials, so that an interruption does not count. */
#define TRIALS 31

static const char *counter_name(void)
{
    const char *wanted = getenv("LOCKBENCH_CLOCK");

    wanted = wanted ? wanted : "";
    if (strcmp(wanted, "monotonic") == 0)
        return NULL;
#if defined(__x86_64__)
    const char *sources =
        system_text("/sys/devices/system/clocksource/clocksource0/available_clocksource");
    unsigned unused;
    unsigned power = 0;

    /* Invariant, and not struck off by the kernel for differing between CPUs. */
    __get_cpuid(0x80000007, &unused, &unused, &unused, &power);
    return power >> 8 & 1 && (!sources || strstr(sources, "tsc") || strcmp(wanted, "counter") == 0)
               ? "tsc"
               : NULL;
#elif defined(__aarch64__)
    return "cntvct";
#else
    return NULL;
#endif
}

struct moment {
    uint64_t ticks;
    uint64_t ns;
};

/* Both clocks at once, from the tightest of several tries. */
static struct moment both_clocks(const struct clock *clock)
{
    struct moment best = {0};
    uint64_t tightest = UINT64_MAX;

    for (int i = 0; i < TRIALS; i++) {
        const uint64_t before = monotonic_ns();
        const uint64_t ticks = clock_ticks(clock);
        const uint64_t width = monotonic_ns() - before;

        if (width < tightest) {
            tightest = width;
            best = (struct moment){ticks, before + width / 2};
        }
    }
    return best;
}

static double measure_period(const struct clock *clock)
{
    const struct moment first = both_clocks(clock);

    /* Spinning also brings the processor up to speed for what follows. */
    while (monotonic_ns() < first.ns + 10 * NS_PER_MS)
        ;

    const struct moment last = both_clocks(clock);

    return (double)(last.ns - first.ns) / (double)(last.ticks - first.ticks);
}

/* A chain of dependent multiplications. Unlike `pause`, it takes much the same time everywhere. */
static void count_turns(uint64_t turns)
{
    for (uint64_t value = turns; turns > 0; turns--) {
        value *= value;
        __asm__ __volatile__("" : "+r"(value));
    }
}

void clock_delay(const struct clock *clock, double ns)
{
    if (ns < clock->watch_from_ns) {
        count_turns((uint64_t)(int64_t)(ns * clock->turns_per_ns));
        return;
    }

    const uint64_t start = clock_ticks(clock);
    const int64_t ticks = (int64_t)((ns - clock->overshoot_ns) * clock->ticks_per_ns);

    while ((int64_t)(clock_ticks(clock) - start) < ticks)
        ;
}

enum {
    CALLS = 64,
    TURNS = 16384
};

static double time_nothing(const struct clock *clock, int call)
{
    (void)call;
    clock_ticks(clock);
    return 0;
}

static double time_turns(const struct clock *clock, int call)
{
    (void)clock;
    (void)call;
    count_turns(TURNS);
    return 0;
}

static double time_delay(const struct clock *clock, int call)
{
    const double ns = clock->watch_from_ns * (1 + (double)call / CALLS);

    clock_delay(clock, ns);
    return ns;
}

/* How much longer a call takes than it says that it should. */
static double excess_ns(const struct clock *clock, double (*action)(const struct clock *, int),
                        int calls)
{
    double trials[TRIALS];

    for (int trial = 0; trial < TRIALS; trial++) {
        const uint64_t start = clock_ticks(clock);
        double expected = 0;

        for (int call = 0; call < calls; call++)
            expected += action(clock, call);
        trials[trial] =
            ((double)clock_ns_between(clock, start, clock_ticks(clock)) - expected) / calls;
    }
    return summarize(trials, TRIALS).median;
}

/*
 * Some counters advance many ticks at a time. Time delays of many lengths, and take the widest
 * spacing at which the results cluster.
 */
static double measure_step(const struct clock *clock)
{
    double spans[1024];
    double gaps[COUNT_OF(spans)];
    size_t count = 0;

    for (size_t i = 0; i < COUNT_OF(spans); i++) {
        const uint64_t start = clock_ticks(clock);

        count_turns(i);
        spans[i] = (double)(clock_ticks(clock) - start);
    }
    qsort(spans, COUNT_OF(spans), sizeof *spans, compare_doubles);

    /* The middle half has no outliers, and a step may be rounded to either of two tick counts. */
    size_t distinct = 0;

    for (size_t i = COUNT_OF(spans) / 4; i < COUNT_OF(spans) * 3 / 4; i++) {
        distinct += spans[i] > spans[i - 1];
        if (spans[i] - spans[i - 1] > 2)
            gaps[count++] = spans[i] - spans[i - 1];
    }

    const double ticks = count > 0 && count * 3 >= distinct ? summarize(gaps, count).median : 1;

    return ticks * clock->ns_per_tick;
}

void clock_calibrate(struct clock *clock)
{
    const char *counter = counter_name();

    *clock = (struct clock){.name = counter ? counter : "clock_gettime", .uses_counter = counter};

    const double period = measure_period(clock);

    clock->ns_per_tick = counter ? period : 1;
    clock->ticks_per_ns = 1 / clock->ns_per_tick;
    clock->cost_ns = excess_ns(clock, time_nothing, CALLS * 8);
    clock->turns_per_ns = TURNS / excess_ns(clock, time_turns, 1);
    clock->step_ns = measure_step(clock);
    clock->watch_from_ns = fmax(8 * clock->cost_ns, 20 * clock->step_ns);
    clock->overshoot_ns = excess_ns(clock, time_delay, CALLS);
}
