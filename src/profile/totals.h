/* Adds up the cells that the threads recorded for one lock. */
#ifndef PROFILE_TOTALS_H
#define PROFILE_TOTALS_H

#include "profile/names.h"
#include "profile/profile.h"

/* `cells` are in order of tally, mode and item. Sites have `depth` frames. */
void total_lock(struct profile_lock *lock, const struct region_cell *cells, size_t count,
                const struct region *region, struct names *names, unsigned depth);

#endif
