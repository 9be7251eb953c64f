#include "config.h"

#include "catalog.h"

#include "mutex/anderson.h"
#include "mutex/clh.h"
#include "mutex/futex.h"
#include "mutex/hemlock.h"
#include "mutex/mcs.h"
#include "mutex/mcs_park.h"
#include "mutex/qspinlock.h"
#include "mutex/reciprocating.h"
#include "mutex/recursive.h"
#include "mutex/spin_poison.h"
#include "mutex/tas.h"
#include "mutex/ticket.h"
#include "mutex/ttas.h"
#include "mutex/ttas_backoff.h"
#include "mutex/twa.h"
#include "numa/cna.h"
#include "numa/cohort_bo_mcs.h"
#include "numa/cohort_mcs_mcs.h"
#include "numa/cohort_tkt_tkt.h"
#include "numa/hmcs.h"
#include "numa/rwcohort_neutral.h"
#include "numa/rwcohort_rp.h"
#include "numa/rwcohort_wp.h"
#include "numa/rwcohort_wp_local.h"
#include "numa/upgrade_cohort.h"
#include "rw/big_reader.h"
#include "rw/bravo.h"
#include "rw/never_null.h"
#include "rw/phase_fair.h"
#include "rw/shared_gate.h"
#include "rw/spin_rw.h"
#include "rw/spin_rw_poison.h"
#include "rw/task_fair.h"
#include "system/system.h"
#include "upgrade/upgrade_bravo.h"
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
    &lb_twa_type,

    &lb_mcs_type,
    &lb_clh_type,
    &lb_anderson_type,
    &lb_qspinlock_type,
    &lb_hemlock_type,
    &lb_reciprocating_type,

    &lb_futex_type,
    &lb_recursive_type,
    &lb_mcs_park_type,

    &lb_spin_rw_type,
    &lb_spin_rw_poison_type,
    &lb_never_null_type,
    &lb_shared_gate_type,
    &lb_phase_fair_type,
    &lb_task_fair_type,
    &lb_big_reader_type,
    &lb_bravo_type,

    &lb_upgrade_gate_type,
    &lb_upgrade_flags_type,
    &lb_upgrade_futex_type,
    &lb_upgrade_bravo_type,

    &lb_cohort_tkt_tkt_type,
    &lb_cohort_bo_mcs_type,
    &lb_cohort_mcs_mcs_type,
    &lb_hmcs_type,
    &lb_cna_type,
    &lb_rwcohort_wp_type,
    &lb_rwcohort_rp_type,
    &lb_rwcohort_neutral_type,
    &lb_rwcohort_wp_local_type,
    &lb_upgrade_cohort_type,

    NULL,
};
