/*
 * Who is inside the lock. A thread signs in after it gains ownership and signs out before it gives
 * any up, so a conflict in the ledger is always a real one.
 *
 * The ledger's atomics are relaxed and lend the lock no ordering: only the lock protects `data`.
 */
#ifndef VERIFY_LEDGER_H
#define VERIFY_LEDGER_H

#include <stdatomic.h>

#include "verify/move.h"

struct ledger {
    /* From the low end: a byte each for readers, upgraders and writers; then writes so far. */
    _Alignas(LB_ALIGNMENT) _Atomic uint64_t word;
    _Alignas(LB_ALIGNMENT) uint32_t data; /* each writer adds one */
};

struct ledger_entry {
    enum hold clash; /* what another thread holds and should not, or HOLD_NONE */
    bool stale;      /* the data lacked an earlier writer's change */
};

struct ledger_entry ledger_raise(struct ledger *ledger, enum hold from, enum hold to);
void ledger_lower(struct ledger *ledger, enum hold from, enum hold to);

#endif
