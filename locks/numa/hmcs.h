/*
 * Hierarchical MCS lock (Chabbi, Fagan and Mellor-Crummey, 2015). Nobody starves, spins.
 *
 * A tree of MCS locks of any depth, such as machine, package and cache; a thread locks its leaf.
 * The count of passes travels in the grant itself, so a local hand-off touches nothing but the next
 * thread's node. A grant of LB_MCS_GRANTED + n is the nth pass, and brings the ancestors with it.
 */
#ifndef LOCKBENCH_NUMA_HMCS_H
#define LOCKBENCH_NUMA_HMCS_H

#include "../mutex/mcs.h"
#include "cohort.h"

LB_BEGIN_DECLS

/* Zeroed, it is a root. */
struct lb_hmcs {
    struct lb_hmcs *parent;
    unsigned pass_limit;
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_mcs queue;
    LB_ALIGNAS(LB_CACHE_LINE)
    struct lb_mcs_node node; /* this level's place in its parent's queue */
};

extern const struct lb_lock_type lb_hmcs_type;

/* Hangs a zeroed level under another, before first use. */
static inline void lb_hmcs_init(struct lb_hmcs *level, struct lb_hmcs *parent, unsigned pass_limit)
{
    level->parent = parent;
    level->pass_limit = pass_limit < LB_SETTING_MAX ? pass_limit : LB_SETTING_MAX;
}

static inline void lb_hmcs_lock(struct lb_hmcs *level, struct lb_mcs_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    for (; level; node = &level->node, level = level->parent)
        if (lb_mcs_join(&level->queue, node))
            atomic_store_explicit(&node->grant, LB_MCS_GRANTED, memory_order_relaxed);
        else if (lb_mcs_await(node) > LB_MCS_GRANTED)
            return;
}

static inline bool lb_hmcs_try_lock(struct lb_hmcs *level, struct lb_mcs_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED(true);
    if (!lb_mcs_try_lock(&level->queue, node))
        return false;
    atomic_store_explicit(&node->grant, LB_MCS_GRANTED, memory_order_relaxed);
    if (!level->parent || lb_hmcs_try_lock(level->parent, &level->node))
        return true;
    lb_mcs_unlock(&level->queue, node);
    return false;
}

static inline void lb_hmcs_unlock(struct lb_hmcs *level, struct lb_mcs_node *node)
{
    LB_RETURN_IF_SINGLE_THREADED();
    if (level->parent) {
        unsigned grant = atomic_load_explicit(&node->grant, memory_order_relaxed);
        struct lb_mcs_node *next = lb_mcs_successor(node);

        if (next && grant - LB_MCS_GRANTED < level->pass_limit) {
            lb_mcs_grant(next, grant + 1);
            return;
        }
        lb_hmcs_unlock(level->parent, &level->node);
    }
    lb_mcs_unlock(&level->queue, node);
}

LB_END_DECLS

#endif
