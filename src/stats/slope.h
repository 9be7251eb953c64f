/* The least-squares slope that several groups of points share, each about its own mean. */
#ifndef STATS_SLOPE_H
#define STATS_SLOPE_H

#include <stddef.h>

/* Sums over one group's points. Zeroed is empty. */
struct scatter {
    double count;
    double x;
    double y;
    double xx;
    double xy;
    double batches; /* the part of `xx` that the means of the batches make up */
};

/* Pulls the outer tenth at each end of `x` and of `y` in to the rest, and adds the batch. */
void scatter_add(struct scatter *scatter, double *x, double *y, size_t count);

struct slope {
    double value; /* NaN if x varies in no group */
    /* The share of it that rests on differences between batches, and so the degrees of freedom that
     * their spread about the line has lost. */
    double spent;
};

/* As in an analysis of covariance. */
struct slope common_slope(const struct scatter *groups, size_t count);

#endif
