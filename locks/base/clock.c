#include "clock.h"

#define NS_PER_S UINT64_C(1000000000)

uint64_t lb_now_ns(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}

uint64_t lb_deadline_after(uint64_t duration_ns)
{
    uint64_t now = lb_now_ns();

    return duration_ns < LB_FOREVER - now ? now + duration_ns : LB_FOREVER;
}

struct timespec lb_deadline_timespec(uint64_t deadline_ns)
{
    uint64_t seconds = deadline_ns / NS_PER_S;

    /* 68 years of uptime, and the most that a 32-bit time_t holds. */
    if (seconds > INT32_MAX)
        seconds = INT32_MAX;
    return (struct timespec){.tv_sec = (time_t)seconds, .tv_nsec = (long)(deadline_ns % NS_PER_S)};
}
