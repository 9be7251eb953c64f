/*
 * Short measurements of the processors as they are at this moment. A hypervisor moves its guests'
 * CPUs and lends out the other hyperthreads of their cores, and nothing tells the guest.
 *
 * Saved results are compared by these figures, so the work that they time must never change.
 */
#ifndef MACHINE_PROBE_H
#define MACHINE_PROBE_H

#include <lockbench/base/atomic.h>

#include "machine/clock.h"

/*
 * The time for 100 additions to separate sums. They fill the core's arithmetic units, so they
 * slow down with its clock, and when its other hyperthread is busy. It takes some 25 us.
 */
double probe_core_ns(const struct clock *clock);

/* A thread's place in a ring. It starts zeroed, and serves once. */
struct relay {
    _Alignas(LB_CACHE_LINE) atomic_uint laps;
};

/*
 * The time in which a write by one thread of a ring reaches the next. All `members` call it at
 * once, each on a CPU of its own. It is NaN if one was kept off its CPU for a millisecond or so,
 * and for all but the one that `leads`.
 */
double probe_hop_ns(const struct clock *clock, struct relay *own, struct relay *next,
                    unsigned members, bool leads);

#endif
