/* Every call of struct lb_lock_type as a move from one mode of ownership to another. */
#ifndef VERIFY_MOVE_H
#define VERIFY_MOVE_H

#include <lockbench/plugin.h>

/* From weakest to strongest. */
enum hold {
    HOLD_NONE,
    HOLD_SHARED,
    HOLD_UPGRADE,
    HOLD_UNIQUE
};

/* Bits, so that a check can name the set of moves that it makes. */
enum move_group {
    MOVES_BASIC = 1 << 0,
    MOVES_UPGRADE = 1 << 1,
    MOVES_DOWNGRADE = 1 << 2,
    MOVES_TRY = 1 << 3,
    MOVES_TIMED = 1 << 4,
    MOVES_NESTED = 1 << 5, /* no moves of its own: the unique owner may lock again */
};

struct move {
    const char *name; /* the field of struct lb_lock_type */
    size_t offset;
    enum hold from;
    enum hold to;
    enum move_group group;
};

enum {
    MOVE_COUNT = 22
};
extern const struct move all_moves[MOVE_COUNT];

const char *hold_name(enum hold hold);
/* Whether two threads may not have these at once. */
bool holds_conflict(enum hold one, enum hold other);
bool hold_offered(const struct lb_lock_type *type, enum hold hold);

bool move_offered(const struct lb_lock_type *type, const struct move *move);
bool moves_offered(const struct lb_lock_type *type, enum move_group group);
/* The move between two modes that cannot fail, or NULL if the interface has none. */
const struct move *move_between(enum hold from, enum hold to);
/*
 * False if a try or timed move was refused. Only timed moves use the deadline. `stepping` starts
 * what step_plan() has planned.
 */
bool move_call(const struct move *move, const struct lb_lock_type *type, void *lock,
               struct lb_thread *self, uint64_t deadline_ns, bool stepping);

#endif
