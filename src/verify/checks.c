#include "verify/checks.h"

#include "verify/move.h"

const struct check all_checks[CHECK_COUNT] = {
    {.name = "exclusion", .run = check_exclusion},
    {.name = "wakeup", .run = check_wakeup},
    {.name = "shared", .run = check_shared, .needs_readers = true},
    {.name = "upgrade", .run = check_upgrade, .move_group = MOVES_UPGRADE},
    {.name = "downgrade", .run = check_downgrade, .move_group = MOVES_DOWNGRADE},
    {.name = "try", .run = check_try, .move_group = MOVES_TRY},
    {.name = "timed", .run = check_timed, .move_group = MOVES_TIMED},
    {.name = "fifo", .run = check_fifo, .property = LB_FIFO},
    {.name = "writer", .run = check_writer, .property = LB_NO_WRITER_STARVES},
    {.name = "reader",
     .run = check_reader,
     .property = LB_NO_READER_STARVES,
     .needs_readers = true},
    {.name = "recursive", .run = check_recursive, .property = LB_RECURSIVE},
};

bool check_applies(const struct check *check, const struct lb_lock_type *type)
{
    if ((type->properties & LB_NO_EXCLUSION) || type->max_threads == 1)
        return false;
    if (check->needs_readers && !hold_offered(type, HOLD_SHARED))
        return false;
    if (check->move_group && !moves_offered(type, check->move_group))
        return false;
    return (type->properties & check->property) == check->property;
}
