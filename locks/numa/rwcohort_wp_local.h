/*
 * Writer-preferring cohort lock, C-RW-WP, with a reader indicator for each domain as in the paper.
 * Spins. See rwcohort.h and rwcohort_wp.h.
 */
#ifndef LOCKBENCH_NUMA_RWCOHORT_WP_LOCAL_H
#define LOCKBENCH_NUMA_RWCOHORT_WP_LOCAL_H

#include "domains.h"

LB_BEGIN_DECLS

struct lb_rwcohort_wp_local {
    struct lb_cohort_tkt_tkt writers;
    struct lb_starvation_barrier write_barrier;
    struct lb_domains domains;
};

extern const struct lb_lock_type lb_rwcohort_wp_local_type;

/* For a zeroed lock, before first use. The array must last as long as the lock. */
static inline void lb_rwcohort_wp_local_init(struct lb_rwcohort_wp_local *lock,
                                             struct lb_domain *const *domains, unsigned count)
{
    lock->domains.each = domains;
    lock->domains.count = count;
}

/* Before first use. */
static inline void lb_rwcohort_wp_local_tune(struct lb_rwcohort_wp_local *lock, unsigned pass_limit,
                                             unsigned wait_limit)
{
    lb_cohort_tkt_tkt_tune(&lock->writers, pass_limit);
    lock->write_barrier.wait_limit = lb_setting_of(wait_limit);
}

static inline void lb_rwcohort_wp_local_lock(struct lb_rwcohort_wp_local *lock,
                                             struct lb_domain *domain)
{
    lb_starvation_barrier_pass(&lock->write_barrier);
    lb_cohort_tkt_tkt_lock(&lock->writers, &domain->writers);
    lb_domains_drain(&lock->domains);
}

static inline void lb_rwcohort_wp_local_unlock(struct lb_rwcohort_wp_local *lock,
                                               struct lb_domain *domain)
{
    lb_cohort_tkt_tkt_unlock(&lock->writers, &domain->writers);
}

static inline bool lb_rwcohort_wp_local_try_lock(struct lb_rwcohort_wp_local *lock,
                                                 struct lb_domain *domain)
{
    if (lb_starvation_barrier_is_up(&lock->write_barrier) ||
        !lb_cohort_tkt_tkt_try_lock(&lock->writers, &domain->writers))
        return false;
    if (lb_domains_are_unread(&lock->domains))
        return true;
    lb_rwcohort_wp_local_unlock(lock, domain);
    return false;
}

static inline void lb_rwcohort_wp_local_lock_shared(struct lb_rwcohort_wp_local *lock,
                                                    struct lb_domain *domain)
{
    if (LB_UNLIKELY(!lb_rwcohort_try_read(&lock->writers, &domain->readers)))
        lb_rwcohort_read_after_writers(&lock->writers, &domain->readers, &lock->write_barrier);
}

static inline bool lb_rwcohort_wp_local_try_lock_shared(struct lb_rwcohort_wp_local *lock,
                                                        struct lb_domain *domain)
{
    return lb_rwcohort_try_read(&lock->writers, &domain->readers);
}

static inline void lb_rwcohort_wp_local_unlock_shared(struct lb_rwcohort_wp_local *lock,
                                                      struct lb_domain *domain)
{
    (void)lock;
    lb_indicator_depart(&domain->readers);
}

LB_END_DECLS

#endif
