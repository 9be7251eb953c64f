#include "machine/probe.h"

#include <math.h>
#include <stdlib.h>

#include "base/units.h"
#include "stats/summary.h"

/* Each figure is the median of several batches, which an interruption does not move. */
enum {
    BATCHES = 5,
    SUMS = 8,
    ADDITIONS_IN_TURN = 8 * SUMS,
    TURNS = 1250,
    HOPS = 32,
    LOOKS_BETWEEN_CLOCKS = 4096
};

/* Aligned, so that its speed does not depend on the code around it. */
__attribute__((noinline, aligned(128))) static void add_up(uintptr_t step)
{
    uintptr_t sums[SUMS] = {0};

    __asm__ __volatile__("" : "+r"(step));
    for (int turn = 0; turn < TURNS; turn++) {
#pragma GCC unroll 64
        for (int i = 0; i < ADDITIONS_IN_TURN; i++) {
            sums[i % SUMS] += step;
            __asm__ __volatile__("" : "+r"(sums[i % SUMS]));
        }
    }
}

/* It allocates nothing, since a thread's first malloc maps a heap for it. */
static double median_in_place(double *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_doubles);
    return values[count / 2];
}

static double ns_since(const struct clock *clock, uint64_t start)
{
    return (double)clock_ns_between(clock, start, clock_ticks(clock));
}

double probe_core_ns(const struct clock *clock)
{
    double batch_ns[BATCHES];

    for (int batch = 0; batch < BATCHES; batch++) {
        const uint64_t start = clock_ticks(clock);

        add_up(1);
        batch_ns[batch] = ns_since(clock, start);
    }
    return median_in_place(batch_ns, BATCHES) * 100 / (TURNS * ADDITIONS_IN_TURN);
}

/* It does not pause, which would add its own delay to the figure. */
static bool await_lap(const struct clock *clock, struct relay *own, unsigned lap, uint64_t deadline)
{
    for (unsigned looks = 1; atomic_load_explicit(&own->laps, memory_order_relaxed) != lap; looks++)
        if (looks % LOOKS_BETWEEN_CLOCKS == 0 && clock_ticks(clock) > deadline)
            return false;
    return true;
}

double probe_hop_ns(const struct clock *clock, struct relay *own, struct relay *next,
                    unsigned members, bool leads)
{
    const unsigned laps = (HOPS + members - 1) / members;
    /* The members may just have been woken, one after another. */
    const double patience_ns = NS_PER_MS + 20.0 * NS_PER_US * members;
    const uint64_t deadline = clock_ticks(clock) + (uint64_t)(patience_ns * clock->ticks_per_ns);
    double batch_ns[BATCHES];

    for (unsigned batch = 0; batch < BATCHES; batch++) {
        const uint64_t start = leads ? clock_ticks(clock) : 0;

        for (unsigned lap = batch * laps + 1; lap <= (batch + 1) * laps; lap++) {
            if (!leads && !await_lap(clock, own, lap, deadline))
                return NAN;
            atomic_store_explicit(&next->laps, lap, memory_order_relaxed);
            if (leads && !await_lap(clock, own, lap, deadline))
                return NAN;
        }
        batch_ns[batch] = leads ? ns_since(clock, start) : NAN;
    }
    return leads ? median_in_place(batch_ns, BATCHES) / (laps * members) : NAN;
}
