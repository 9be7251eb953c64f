#include "machine/counters.h"

#include <linux/perf_event.h>
#include <math.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

int counter_open_event(uint32_t type, uint64_t event)
{
    struct perf_event_attr attributes = {
        .type = type,
        .size = sizeof attributes,
        .config = event,
        .read_format = PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING,
        .disabled = 1,
        .inherit = 1,
        .exclude_kernel = 1, /* counting there takes privileges */
        .exclude_hv = 1,
    };

    return (int)syscall(SYS_perf_event_open, &attributes, 0, -1, -1, PERF_FLAG_FD_CLOEXEC);
}

int counter_open(enum counter counter)
{
    static const uint64_t events[COUNTER_COUNT] = {
        [COUNTER_CYCLES] = PERF_COUNT_HW_CPU_CYCLES,
        [COUNTER_INSTRUCTIONS] = PERF_COUNT_HW_INSTRUCTIONS,
        [COUNTER_CACHE_MISSES] = PERF_COUNT_HW_CACHE_MISSES,
    };

    return counter_open_event(PERF_TYPE_HARDWARE, events[counter]);
}

bool counters_available(void)
{
    /* It stays open: the kernel takes milliseconds to go from no counter to one. */
    static int probe = -1;

    if (probe < 0)
        probe = counter_open(COUNTER_CYCLES);
    return probe >= 0;
}

void counter_run(int counter, bool on)
{
    if (counter >= 0)
        ioctl(counter, on ? PERF_EVENT_IOC_ENABLE : PERF_EVENT_IOC_DISABLE, 0);
}

double counter_value(int counter)
{
    struct {
        uint64_t count, enabled_ns, running_ns;
    } reading;

    if (counter < 0 || read(counter, &reading, sizeof reading) != sizeof reading ||
        reading.running_ns == 0)
        return NAN;
    /* With too few counters to go round, the kernel runs each for part of the time. */
    return round((double)reading.count * (double)reading.enabled_ns / (double)reading.running_ns);
}
