/*
 * NUMA-aware upgrade lock. Nobody starves, spins. See rwcohort.h.
 *
 * Upgrade ownership is holding the cohort lock, which readers ignore. Its holder becomes the writer
 * by raising a flag and waiting for each domain's readers to drain. A reader that has waited too
 * long bars the next raising of that flag until it is in.
 */
#ifndef LOCKBENCH_NUMA_UPGRADE_COHORT_H
#define LOCKBENCH_NUMA_UPGRADE_COHORT_H

#include "domains.h"

LB_BEGIN_DECLS

struct lb_upgrade_cohort {
    struct lb_cohort_tkt_tkt writers;
    struct lb_starvation_barrier write_barrier;
    struct lb_domains domains;
    LB_ALIGNAS(LB_CACHE_LINE) atomic_bool writing; /* set and read seq_cst, as the indicators are */
};

extern const struct lb_lock_type lb_upgrade_cohort_type;

/* For a zeroed lock, before first use. The array must last as long as the lock. */
static inline void lb_upgrade_cohort_init(struct lb_upgrade_cohort *lock,
                                          struct lb_domain *const *domains, unsigned count)
{
    lock->domains.each = domains;
    lock->domains.count = count;
}

/* Before first use. */
static inline void lb_upgrade_cohort_tune(struct lb_upgrade_cohort *lock, unsigned pass_limit,
                                          unsigned wait_limit)
{
    lb_cohort_tkt_tkt_tune(&lock->writers, pass_limit);
    lock->write_barrier.wait_limit = lb_setting_of(wait_limit);
}

static inline void lb_upgrade_cohort_lock_upgrade(struct lb_upgrade_cohort *lock,
                                                  struct lb_domain *domain)
{
    lb_cohort_tkt_tkt_lock(&lock->writers, &domain->writers);
}

static inline bool lb_upgrade_cohort_try_lock_upgrade(struct lb_upgrade_cohort *lock,
                                                      struct lb_domain *domain)
{
    return lb_cohort_tkt_tkt_try_lock(&lock->writers, &domain->writers);
}

static inline void lb_upgrade_cohort_unlock_upgrade(struct lb_upgrade_cohort *lock,
                                                    struct lb_domain *domain)
{
    lb_cohort_tkt_tkt_unlock(&lock->writers, &domain->writers);
}

static inline void lb_upgrade_cohort_upgrade(struct lb_upgrade_cohort *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    lb_starvation_barrier_pass(&lock->write_barrier);
    atomic_store_explicit(&lock->writing, true, memory_order_seq_cst);
    lb_domains_drain(&lock->domains);
}

static inline void lb_upgrade_cohort_downgrade(struct lb_upgrade_cohort *lock)
{
    LB_RETURN_IF_SINGLE_THREADED();
    /* Pairs with lb_upgrade_cohort_try_lock_shared(). */
    atomic_store_explicit(&lock->writing, false, memory_order_release);
}

static inline bool lb_upgrade_cohort_try_upgrade(struct lb_upgrade_cohort *lock)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    if (lb_starvation_barrier_is_up(&lock->write_barrier))
        return false;
    atomic_store_explicit(&lock->writing, true, memory_order_seq_cst);
    if (lb_domains_are_unread(&lock->domains))
        return true;
    lb_upgrade_cohort_downgrade(lock);
    return false;
}

static inline void lb_upgrade_cohort_lock(struct lb_upgrade_cohort *lock, struct lb_domain *domain)
{
    lb_upgrade_cohort_lock_upgrade(lock, domain);
    lb_upgrade_cohort_upgrade(lock);
}

static inline bool lb_upgrade_cohort_try_lock(struct lb_upgrade_cohort *lock,
                                              struct lb_domain *domain)
{
    if (!lb_upgrade_cohort_try_lock_upgrade(lock, domain))
        return false;
    if (lb_upgrade_cohort_try_upgrade(lock))
        return true;
    lb_upgrade_cohort_unlock_upgrade(lock, domain);
    return false;
}

static inline void lb_upgrade_cohort_unlock(struct lb_upgrade_cohort *lock,
                                            struct lb_domain *domain)
{
    lb_upgrade_cohort_downgrade(lock);
    lb_upgrade_cohort_unlock_upgrade(lock, domain);
}

static inline bool lb_upgrade_cohort_try_lock_shared(struct lb_upgrade_cohort *lock,
                                                     struct lb_domain *domain)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    lb_indicator_arrive(&domain->readers);
    if (!atomic_load_explicit(&lock->writing, memory_order_seq_cst))
        return true;
    lb_indicator_depart(&domain->readers);
    return false;
}

LB_SLOW_PATH void lb_upgrade_cohort_contend_shared(struct lb_upgrade_cohort *lock,
                                                   struct lb_domain *domain)
{
    struct lb_patience patience = LB_PATIENCE_INIT;

    do
        lb_patience_wait(&patience, &lock->write_barrier);
    while (atomic_load_explicit(&lock->writing, memory_order_relaxed) ||
           !lb_upgrade_cohort_try_lock_shared(lock, domain));
    lb_patience_end(&patience, &lock->write_barrier);
}

static inline void lb_upgrade_cohort_lock_shared(struct lb_upgrade_cohort *lock,
                                                 struct lb_domain *domain)
{
    if (LB_UNLIKELY(!lb_upgrade_cohort_try_lock_shared(lock, domain)))
        lb_upgrade_cohort_contend_shared(lock, domain);
}

static inline void lb_upgrade_cohort_unlock_shared(struct lb_upgrade_cohort *lock,
                                                   struct lb_domain *domain)
{
    (void)lock;
    lb_indicator_depart(&domain->readers);
}

static inline void lb_upgrade_cohort_upgrade_to_shared(struct lb_upgrade_cohort *lock,
                                                       struct lb_domain *domain)
{
    LB_RETURN_IF_SINGLE_THREADED();
    lb_indicator_arrive(&domain->readers);
    lb_upgrade_cohort_unlock_upgrade(lock, domain);
}

static inline void lb_upgrade_cohort_unique_to_shared(struct lb_upgrade_cohort *lock,
                                                      struct lb_domain *domain)
{
    lb_upgrade_cohort_downgrade(lock);
    lb_upgrade_cohort_upgrade_to_shared(lock, domain);
}

static inline bool lb_upgrade_cohort_try_shared_to_upgrade(struct lb_upgrade_cohort *lock,
                                                           struct lb_domain *domain)
{
    if (!lb_upgrade_cohort_try_lock_upgrade(lock, domain))
        return false;
    lb_indicator_depart(&domain->readers);
    return true;
}

static inline bool lb_upgrade_cohort_try_shared_to_unique(struct lb_upgrade_cohort *lock,
                                                          struct lb_domain *domain)
{
    if (!lb_upgrade_cohort_try_shared_to_upgrade(lock, domain))
        return false;
    if (lb_upgrade_cohort_try_upgrade(lock))
        return true;
    lb_upgrade_cohort_upgrade_to_shared(lock, domain);
    return false;
}

LB_END_DECLS

#endif
