/* The machine that a result or a profile came from. A text is NULL where it is not known. */
#ifndef RESULT_HOST_H
#define RESULT_HOST_H

#include "base/json.h"

struct host {
    const char *name;
    const char *cpu;
    const char *architecture;
    unsigned cpus; /* these four count what the process was allowed to use */
    unsigned cores;
    unsigned packages;
    unsigned numa_nodes;
    const char *cpu_list;
    const char *kernel;
    const char *libc;
    const char *compiler;
    const char *governor;
    bool virtual_machine;
    double quota_cpus; /* the cgroup's CPU quota; NaN if there is none */
    const char *clock;
    double clock_cost_ns;
    double clock_step_ns;
    bool hardware_counters;
};

json_t *host_to_json(const struct host *host);
bool host_from_json(const json_t *object, struct host *host, struct error *error);

/* One line, such as "db1: AMD EPYC 7763, 128 CPUs, 2 NUMA nodes". Interned. */
const char *host_summary(const struct host *host);

/* NULL for the same host, or the first difference, such as `cpus is 8 and 4`. Interned. */
const char *host_difference(const struct host *a, const struct host *b);

#endif
