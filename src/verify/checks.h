/* The properties that `lockbench verify` tests. A check returns only if the lock passes it. */
#ifndef VERIFY_CHECKS_H
#define VERIFY_CHECKS_H

#include "verify/trial.h"

struct check {
    const char *name;
    unsigned move_group; /* the lock must offer one of these moves; 0 for no such need */
    unsigned property;   /* the lock must claim this; likewise */
    bool needs_readers;
    void (*run)(const struct trial *trial);
};

enum {
    CHECK_COUNT = 11
};
extern const struct check all_checks[CHECK_COUNT];

bool check_applies(const struct check *check, const struct lb_lock_type *type);

/* ownership.c */
void check_exclusion(const struct trial *trial);
void check_wakeup(const struct trial *trial);
void check_shared(const struct trial *trial);
void check_recursive(const struct trial *trial);

/* conversion.c */
void check_upgrade(const struct trial *trial);
void check_downgrade(const struct trial *trial);

/* attempt.c */
void check_try(const struct trial *trial);
void check_timed(const struct trial *trial);

/* fifo.c */
void check_fifo(const struct trial *trial);

/* starvation.c */
void check_writer(const struct trial *trial);
void check_reader(const struct trial *trial);

#endif
