/* One case in several runs, and how the state of the machine differed between them. */
#ifndef ANALYSIS_SIGHTING_H
#define ANALYSIS_SIGHTING_H

#include "analysis/gauge.h"

/* A case in one run. */
struct sighting {
    const struct case_result *one;
    const struct case_result *reference; /* the lock of --relative-to there, or NULL */
    const struct host *host;
};

struct sightings {
    struct sighting now;
    struct sighting *bases; /* those that are ok */
    size_t base_count;
    double
        unlikeness; /* 0, or the logarithm of the factor between its hop and the nearest base's */
};

/*
 * Contending threads behave quite differently once their CPUs are nearer together or further apart.
 * Leaves out the baselines in which they were, and says whether there was one. Unless one with
 * enough repeats is known to be alike, it keeps all and sets `unlikeness`.
 */
bool sightings_keep_alike(struct sightings *sightings, size_t enough_repeats);

/* How a figure follows the speed of the cores. All are logarithms, and zeroed is no effect. */
struct core_effect {
    double slope; /* of the figure against METRIC_CORE */
    double spent; /* on fitting it, of the degrees of freedom between the baselines */
    double level; /* of METRIC_CORE in the new run */
    double low;   /* what the doubt about the slope adds to the ends of a change's interval */
    double high;
};

struct core_effect sightings_core_effect(const struct sightings *sightings, enum gauge gauge);

/*
 * The logarithms of a figure in the repeats that gave it, in their order, as they would have been
 * at the effect's level. `values` has room for all the repeats. Gives their number.
 */
size_t levelled_logs(enum gauge gauge, const struct case_result *one,
                     const struct core_effect *effect, double *values);

#endif
