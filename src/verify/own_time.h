/*
 * A thread's own time is the time that it has run or slept by choice. It stands still while the
 * thread waits for a CPU, so a limit on it means the same on a busy machine as on an idle one.
 */
#ifndef VERIFY_OWN_TIME_H
#define VERIFY_OWN_TIME_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#include "base/child.h"
#include "base/units.h"

/* Lets one thread watch another. */
struct own_time {
    clockid_t cpu_clock;
    int stat_file;
    uint64_t cpu_ns; /* both as of the last sample */
    uint64_t wall_ns;
    uint64_t total_ns;
};

/* In the thread to be watched. */
void own_time_open(struct own_time *time);
void own_time_close(struct own_time *time);
void own_time_restart(struct own_time *time);
/* The own time since the restart. `interval_ns` is how often the caller means to sample. */
uint64_t own_time_sample(struct own_time *time, uint64_t interval_ns);
bool own_time_asleep(const struct own_time *time);

/* These are safe in a signal handler. */
uint64_t read_clock(clockid_t clock);
struct timespec timespec_from_ns(uint64_t ns);
/* May end early. */
void nap(uint64_t ns);
/* How often the calling thread has gone to sleep. */
long sleeps_so_far(void);

#endif
