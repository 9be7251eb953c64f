/*
 * NUMA-aware reader-writer locks (Calciu, Dice, Lev, Luchangco, Marathe and Shavit, 2013): what the
 * policies share.
 *
 * Writers take a cohort lock, and readers count themselves in an indicator. Each side announces
 * itself and then looks for the other, so all four steps are seq_cst: with acquire and release
 * alone, both could read the old value and enter. A writer that inherits the global lock is covered
 * by the announcement of the one that took it.
 */
#ifndef LOCKBENCH_NUMA_RWCOHORT_H
#define LOCKBENCH_NUMA_RWCOHORT_H

#include "cohort_tkt_tkt.h"

LB_BEGIN_DECLS

#define LB_WAIT_LIMIT 1000u

struct lb_indicator {
    LB_ALIGNAS(LB_CACHE_LINE) atomic_uint readers;
};

static inline void lb_indicator_arrive(struct lb_indicator *indicator)
{
    atomic_fetch_add_explicit(&indicator->readers, 1, memory_order_seq_cst);
}

static inline void lb_indicator_depart(struct lb_indicator *indicator)
{
    LB_RETURN_IF_SINGLE_THREADED();
    atomic_fetch_sub_explicit(&indicator->readers, 1, memory_order_release);
}

/* True acquires from every departure. */
static inline bool lb_indicator_is_empty(struct lb_indicator *indicator)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    return atomic_load_explicit(&indicator->readers, memory_order_seq_cst) == 0;
}

static inline void lb_indicator_drain(struct lb_indicator *indicator)
{
    struct lb_wait wait = LB_WAIT_INIT;

    while (!lb_indicator_is_empty(indicator))
        lb_wait_once(&wait);
}

/* Raised by a starved thread to hold back the preferred side. Safety never depends on it. */
struct lb_starvation_barrier {
    LB_ALIGNAS(LB_CACHE_LINE) atomic_uint raised; /* by so many threads */
    struct lb_setting wait_limit;
};

/* One acquisition's waiting so far. */
struct lb_patience {
    unsigned turns;
    bool raised;
    struct lb_wait wait;
};

#define LB_PATIENCE_INIT                                                                           \
    {                                                                                              \
        0, false, LB_WAIT_INIT                                                                     \
    }

static inline bool lb_starvation_barrier_is_up(struct lb_starvation_barrier *barrier)
{
    return atomic_load_explicit(&barrier->raised, memory_order_relaxed) != 0;
}

static inline void lb_starvation_barrier_pass(struct lb_starvation_barrier *barrier)
{
    lb_wait_until_equal(&barrier->raised, 0);
}

/* Waits one turn, and raises the barrier, once, when patience runs out. */
static inline void lb_patience_wait(struct lb_patience *patience,
                                    struct lb_starvation_barrier *barrier)
{
    if (!patience->raised &&
        patience->turns++ >= lb_setting_or(barrier->wait_limit, LB_WAIT_LIMIT)) {
        atomic_fetch_add_explicit(&barrier->raised, 1, memory_order_relaxed);
        patience->raised = true;
    }
    lb_wait_once(&patience->wait);
}

static inline void lb_patience_end(const struct lb_patience *patience,
                                   struct lb_starvation_barrier *barrier)
{
    if (patience->raised)
        atomic_fetch_sub_explicit(&barrier->raised, 1, memory_order_relaxed);
}

/* A reader's attempt, which steps back for any writer that holds or awaits the global lock. */
static inline bool lb_rwcohort_try_read(struct lb_cohort_tkt_tkt *writers,
                                        struct lb_indicator *indicator)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    lb_indicator_arrive(indicator);
    if (!lb_ticket_is_taken(&writers->global))
        return true;
    lb_indicator_depart(indicator);
    return false;
}

/* For a reader of the writer-preferring locks whose attempt has failed. */
LB_SLOW_PATH void lb_rwcohort_read_after_writers(struct lb_cohort_tkt_tkt *writers,
                                                 struct lb_indicator *indicator,
                                                 struct lb_starvation_barrier *write_barrier)
{
    struct lb_patience patience = LB_PATIENCE_INIT;

    do
        lb_patience_wait(&patience, write_barrier);
    while (lb_ticket_is_taken(&writers->global) || !lb_rwcohort_try_read(writers, indicator));
    lb_patience_end(&patience, write_barrier);
}

/* For a thread that has just taken the cohort lock: keeps it only if there are no readers. */
static inline bool lb_rwcohort_keep_if_unread(struct lb_cohort_tkt_tkt *writers,
                                              struct lb_cohort_tkt_tkt_local *local,
                                              struct lb_indicator *indicator)
{
    if (lb_indicator_is_empty(indicator))
        return true;
    lb_cohort_tkt_tkt_unlock(writers, local);
    return false;
}

LB_END_DECLS

#endif
