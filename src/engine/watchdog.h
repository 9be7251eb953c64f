/* Waits for the child that runs a repeat, and tells a hang from slowness. */
#ifndef ENGINE_WATCHDOG_H
#define ENGINE_WATCHDOG_H

#include <sys/types.h>

#include "engine/report.h"
#include "workload/plan.h"

struct ending {
    enum status status; /* ok if the child left a report, or a stop signal came */
    const char *reason;
};

/* The child is gone when this returns. */
struct ending watch_child(pid_t child, const struct planned_case *planned,
                          const struct report *report);

#endif
