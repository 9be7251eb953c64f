/*
 * A lock of a type that is chosen at run time, with all the memory and set-up that the type asks
 * for. It is how queue locks and cohort locks reach a guard. See lb_instance(3).
 */
#ifndef LOCKBENCH_SYNC_INSTANCE_H
#define LOCKBENCH_SYNC_INSTANCE_H

#include "lockable.h"

LB_BEGIN_DECLS

struct lb_instance;

/* `tunables` has a value for each of the type's, or is NULL for the defaults. 0 or an error. */
int lb_instance_create(struct lb_instance **instance, const struct lb_lock_type *type,
                       unsigned threads, unsigned domains, const uint64_t *tunables);

/*
 * The lock as thread `index` sees it. One thread at a time may use an index, and its first call
 * fixes the domain. If either is out of range, the result is one that guards refuse with EINVAL.
 */
struct lb_lockable lb_instance_join(struct lb_instance *instance, unsigned index, unsigned domain);

/* Once no thread uses it. Accepts NULL. */
void lb_instance_destroy(struct lb_instance *instance);

LB_END_DECLS

#endif
