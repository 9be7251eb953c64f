/* Lets runs of lockbench notice that they measure on the same CPUs. It keeps nobody out. */
#ifndef MACHINE_CLAIM_H
#define MACHINE_CLAIM_H

#include "machine/placement.h"

/* -1 if it cannot be done, which claim_cpus takes as well. Closing it drops the claims. */
int claims_open(void);

/* Claims the CPUs of so many threads, and keeps them. True if another run has claimed one too. */
bool claim_cpus(int claims, const struct placement *placement, unsigned threads);

#endif
