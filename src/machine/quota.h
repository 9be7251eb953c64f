/* The CPU quota of our cgroup, version 1 or 2, or the tightest of its ancestors. */
#ifndef MACHINE_QUOTA_H
#define MACHINE_QUOTA_H

#include <stdint.h>

struct quota {
    double cpus;           /* NaN if there is none */
    const char *stat_path; /* of the group that sets it */
};

/* `root` goes before /proc and /sys; it is "" but in tests. */
struct quota quota_find(const char *root);

/* The number of periods so far in which the group was throttled. */
uint64_t quota_throttles(const struct quota *quota);

#endif
