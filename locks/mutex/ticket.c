#include "ticket.h"

#include "../base/adapter.h"

LB_ADAPT(ticket, lock)
LB_ADAPT(ticket, unlock)
LB_ADAPT_TRY(ticket, try_lock)

const struct lb_lock_type lb_ticket_type = {
    .name = "ticket",
    .size = sizeof(struct lb_ticket),
    .lock = ticket_lock,
    .unlock = ticket_unlock,
    .try_lock = ticket_try_lock,
    .properties = LB_FIFO | LB_NO_WRITER_STARVES,
    .family = "spin",
    .description = "take a number and watch one counter",
};
