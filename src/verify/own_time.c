#include "verify/own_time.h"

#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The most that one sample adds, in case the whole machine was paused. */
#define LONGEST_SLEEP_NS (25 * NS_PER_MS)

void own_time_open(struct own_time *time)
{
    pthread_getcpuclockid(pthread_self(), &time->cpu_clock);
    time->stat_file = open("/proc/thread-self/stat", O_RDONLY | O_CLOEXEC);
}

void own_time_close(struct own_time *time)
{
    if (time->stat_file >= 0)
        close(time->stat_file);
}

void own_time_restart(struct own_time *time)
{
    time->cpu_ns = read_clock(time->cpu_clock);
    time->wall_ns = monotonic_ns();
    time->total_ns = 0;
}

uint64_t own_time_sample(struct own_time *time, uint64_t interval_ns)
{
    uint64_t cpu_ns = read_clock(time->cpu_clock);
    uint64_t wall_ns = monotonic_ns();
    uint64_t gain = cpu_ns - time->cpu_ns;
    uint64_t passed = wall_ns - time->wall_ns;

    /* A sleeper that has not run since the last sample slept throughout, however late this is. */
    uint64_t most = gain == 0 ? LONGEST_SLEEP_NS : interval_ns;

    if (passed > most)
        passed = most;
    if (gain < passed && own_time_asleep(time))
        gain = passed;
    time->cpu_ns = cpu_ns;
    time->wall_ns = wall_ns;
    return time->total_ns += gain;
}

bool own_time_asleep(const struct own_time *time)
{
    char line[64]; /* "PID (NAME) STATE ...", where a name has at most 15 bytes */
    ssize_t length = pread(time->stat_file, line, sizeof line - 1, 0);

    /* Without /proc, own time falls back to wall time; otherwise no sleeper would ever hang. */
    if (length <= 0)
        return true;
    line[length] = '\0';
    const char *name_end = strrchr(line, ')');
    return !name_end || strncmp(name_end, ") S", 3) == 0;
}

uint64_t read_clock(clockid_t clock)
{
    struct timespec now = {0};

    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}

struct timespec timespec_from_ns(uint64_t ns)
{
    return (struct timespec){.tv_sec = (time_t)(ns / NS_PER_S), .tv_nsec = (long)(ns % NS_PER_S)};
}

void nap(uint64_t ns)
{
    struct timespec length = timespec_from_ns(ns);

    nanosleep(&length, NULL);
}

long sleeps_so_far(void)
{
    struct rusage usage = {0};

    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
}
