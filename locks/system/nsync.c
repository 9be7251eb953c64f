/* Google's nsync_mu, which is ready when zeroed. */
#include "system.h"

#include <nsync_mu.h>

LB_FORWARD(mu_lock, nsync_mu_lock)
LB_FORWARD(mu_unlock, nsync_mu_unlock)
LB_FORWARD(mu_lock_shared, nsync_mu_rlock)
LB_FORWARD(mu_unlock_shared, nsync_mu_runlock)
LB_FORWARD_TRY(mu_try_lock, nsync_mu_trylock, true)
LB_FORWARD_TRY(mu_try_lock_shared, nsync_mu_rtrylock, true)

const struct lb_lock_type lb_nsync_type = {
    .name = "nsync",
    .size = sizeof(nsync_mu),
    .lock = mu_lock,
    .unlock = mu_unlock,
    .lock_shared = mu_lock_shared,
    .unlock_shared = mu_unlock_shared,
    .try_lock = mu_try_lock,
    .try_lock_shared = mu_try_lock_shared,
    .properties = LB_PARKS,
    .family = "system",
    .description = "the nsync library's reader-writer mutex",
};
