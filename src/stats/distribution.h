/* Tails of the distributions that the intervals need. */
#ifndef STATS_DISTRIBUTION_H
#define STATS_DISTRIBUTION_H

#include <stddef.h>

/* The chance of exactly so many heads in so many fair tosses. */
double coin_chance(size_t heads, size_t tosses);

/* The chance that Student's t exceeds `t`, which is not negative. */
double student_tail(double t, double freedom);
/* The t with that tail, which is above 0 and below 0.5. */
double student_critical(double tail, double freedom);

#endif
