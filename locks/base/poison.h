/* What a lock that can be poisoned tells the thread that asks for it. */
#ifndef LOCKBENCH_BASE_POISON_H
#define LOCKBENCH_BASE_POISON_H

enum lb_poison_status {
    LB_ACQUIRED, /* the caller holds the lock */
    LB_POISONED, /* the caller holds the lock, but an earlier holder left the data unsound */
    LB_BUSY,     /* an attempt failed, and the caller holds nothing */
};

#endif
