#include "config.h"

#include "catalog.h"

#include "mutex/futex.h"
#include "mutex/mcs.h"
#include "mutex/recursive.h"
#include "mutex/spin_poison.h"
#include "mutex/tas.h"
#include "mutex/ticket.h"
#include "mutex/ttas.h"
#include "mutex/ttas_backoff.h"
#include "rw/never_null.h"
#include "rw/shared_gate.h"
#include "rw/spin_rw.h"
#include "rw/spin_rw_poison.h"
#include "system/system.h"
#include "upgrade/upgrade_flags.h"
#include "upgrade/upgrade_futex.h"
#include "upgrade/upgrade_gate.h"

const struct lb_lock_type *const lb_catalog[] = {
    &lb_none_type,
    &lb_broken_type,

    &lb_pthread_mutex_type,
    &lb_pthread_adaptive_type,
    &lb_pthread_spin_type,
    &lb_pthread_rwlock_type,
    &lb_pthread_rwlock_wp_type,
#ifdef HAVE_NSYNC
    &lb_nsync_type,
#endif

#ifdef HAVE_CK
    &lb_ck_fas_type,
    &lb_ck_ticket_type,
    &lb_ck_mcs_type,
    &lb_ck_clh_type,
    &lb_ck_rwlock_type,
    &lb_ck_pflock_type,
#endif

    &lb_tas_type,
    &lb_ttas_type,
    &lb_ttas_backoff_type,
    &lb_spin_poison_type,
    &lb_ticket_type,

    &lb_mcs_type,

    &lb_futex_type,
    &lb_recursive_type,

    &lb_spin_rw_type,
    &lb_spin_rw_poison_type,
    &lb_never_null_type,
    &lb_shared_gate_type,

    &lb_upgrade_gate_type,
    &lb_upgrade_flags_type,
    &lb_upgrade_futex_type,

    NULL,
};
