/* A reader indicator for each domain, so that readers write nothing outside their own. */
#ifndef LOCKBENCH_NUMA_DOMAINS_H
#define LOCKBENCH_NUMA_DOMAINS_H

#include "rwcohort.h"

LB_BEGIN_DECLS

/* One for each domain, zeroed, and best on that domain's memory. */
struct lb_domain {
    struct lb_cohort_tkt_tkt_local writers;
    struct lb_indicator readers;
};

struct lb_domains {
    struct lb_domain *const *each;
    unsigned count;
};

static inline bool lb_domains_are_unread(const struct lb_domains *domains)
{
    for (unsigned i = 0; i < domains->count; i++)
        if (!lb_indicator_is_empty(&domains->each[i]->readers))
            return false;
    return true;
}

static inline void lb_domains_drain(const struct lb_domains *domains)
{
    for (unsigned i = 0; i < domains->count; i++)
        lb_indicator_drain(&domains->each[i]->readers);
}

LB_END_DECLS

#endif
