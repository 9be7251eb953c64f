#include "verify/move.h"

#include "verify/step.h"

#define MOVE(field, start, end, kind)                                                              \
    {                                                                                              \
        .name = #field, .offset = offsetof(struct lb_lock_type, field), .from = HOLD_##start,      \
        .to = HOLD_##end, .group = MOVES_##kind                                                    \
    }

const struct move all_moves[MOVE_COUNT] = {
    MOVE(lock, NONE, UNIQUE, BASIC),
    MOVE(unlock, UNIQUE, NONE, BASIC),
    MOVE(lock_shared, NONE, SHARED, BASIC),
    MOVE(unlock_shared, SHARED, NONE, BASIC),
    MOVE(lock_upgrade, NONE, UPGRADE, UPGRADE),
    MOVE(unlock_upgrade, UPGRADE, NONE, UPGRADE),
    MOVE(upgrade, UPGRADE, UNIQUE, UPGRADE),
    MOVE(downgrade, UNIQUE, UPGRADE, DOWNGRADE),
    MOVE(unique_to_shared, UNIQUE, SHARED, DOWNGRADE),
    MOVE(upgrade_to_shared, UPGRADE, SHARED, DOWNGRADE),
    MOVE(try_lock, NONE, UNIQUE, TRY),
    MOVE(try_lock_shared, NONE, SHARED, TRY),
    MOVE(try_lock_upgrade, NONE, UPGRADE, TRY),
    MOVE(try_upgrade, UPGRADE, UNIQUE, TRY),
    MOVE(try_shared_to_upgrade, SHARED, UPGRADE, TRY),
    MOVE(try_shared_to_unique, SHARED, UNIQUE, TRY),
    MOVE(timed_lock, NONE, UNIQUE, TIMED),
    MOVE(timed_lock_shared, NONE, SHARED, TIMED),
    MOVE(timed_lock_upgrade, NONE, UPGRADE, TIMED),
    MOVE(timed_upgrade, UPGRADE, UNIQUE, TIMED),
    MOVE(timed_shared_to_upgrade, SHARED, UPGRADE, TIMED),
    MOVE(timed_shared_to_unique, SHARED, UNIQUE, TIMED),
};

// NOLINTBEGIN(bugprone-macro-parentheses): the signature is a type
#define FUNCTION(signature, type, move)                                                            \
    (*(signature *const *)(const void *)((const char *)(type) + (move)->offset))
// NOLINTEND(bugprone-macro-parentheses)

const char *hold_name(enum hold hold)
{
    static const char *const names[] = {"no", "shared", "upgrade", "unique"};

    return names[hold];
}

bool holds_conflict(enum hold one, enum hold other)
{
    if (one == HOLD_NONE || other == HOLD_NONE)
        return false;
    if (one == HOLD_UNIQUE || other == HOLD_UNIQUE)
        return true;
    return one == HOLD_UPGRADE && other == HOLD_UPGRADE;
}

bool hold_offered(const struct lb_lock_type *type, enum hold hold)
{
    if (hold == HOLD_SHARED)
        return type->lock_shared && type->unlock_shared;
    if (hold == HOLD_UPGRADE)
        return type->lock_upgrade && type->unlock_upgrade;
    return true;
}

bool move_offered(const struct lb_lock_type *type, const struct move *move)
{
    if (!hold_offered(type, move->from) || !hold_offered(type, move->to))
        return false;
    if (move->group == MOVES_TRY)
        return FUNCTION(lb_try_fn, type, move) != NULL;
    if (move->group == MOVES_TIMED)
        return FUNCTION(lb_timed_fn, type, move) != NULL;
    return FUNCTION(lb_lock_fn, type, move) != NULL;
}

bool moves_offered(const struct lb_lock_type *type, enum move_group group)
{
    for (size_t i = 0; i < MOVE_COUNT; i++)
        if (all_moves[i].group == group && move_offered(type, &all_moves[i]))
            return true;
    return false;
}

const struct move *move_between(enum hold from, enum hold to)
{
    for (const struct move *move = all_moves; move->group != MOVES_TRY; move++)
        if (move->from == from && move->to == to)
            return move;
    return NULL;
}

bool move_call(const struct move *move, const struct lb_lock_type *type, void *lock,
               struct lb_thread *self, uint64_t deadline_ns, bool stepping)
{
#define CALL(signature, ...)                                                                       \
    (stepping ? step_start() : (void)0, FUNCTION(signature, type, move)(__VA_ARGS__))

    if (move->group == MOVES_TRY)
        return CALL(lb_try_fn, lock, self);
    if (move->group == MOVES_TIMED)
        return CALL(lb_timed_fn, lock, self, deadline_ns);
    CALL(lb_lock_fn, lock, self);
    return true;
#undef CALL
}
