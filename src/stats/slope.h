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
};

/* Pulls the outer tenth at each end of `x` and of `y` in to the rest, and adds the points. */
void scatter_add(struct scatter *scatter, double *x, double *y, size_t count);

/* As in an analysis of covariance. NaN if x varies in no group. */
double common_slope(const struct scatter *groups, size_t count);

#endif
