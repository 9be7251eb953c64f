/* Deadlines. Every one in the library is a reading of CLOCK_MONOTONIC, in nanoseconds. */
#ifndef LOCKBENCH_BASE_CLOCK_H
#define LOCKBENCH_BASE_CLOCK_H

#include "atomic.h"

#include <time.h>

LB_BEGIN_DECLS

/* The deadline that never comes. */
#define LB_FOREVER UINT64_MAX

uint64_t lb_now_ns(void);

/* The deadline so long from now, or LB_FOREVER if that is past the end of the clock. */
uint64_t lb_deadline_after(uint64_t duration_ns);

/* For system calls that take an absolute time on CLOCK_MONOTONIC. */
struct timespec lb_deadline_timespec(uint64_t deadline_ns);

LB_END_DECLS

#endif
