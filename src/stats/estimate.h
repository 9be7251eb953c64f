/* A figure with its interval. */
#ifndef STATS_ESTIMATE_H
#define STATS_ESTIMATE_H

/* The ends are NaN where there are too few values for an interval. */
struct estimate {
    double value;
    double low;
    double high;
};

#endif
