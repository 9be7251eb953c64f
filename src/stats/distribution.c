#include "stats/distribution.h"

#include <math.h>

double coin_chance(size_t heads, size_t tosses)
{
    const double n = (double)tosses;
    const double k = (double)heads;

    return exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1) - n * M_LN2);
}

static double away_from_zero(double value)
{
    return fabs(value) < 1e-300 ? 1e-300 : value;
}

/* Abramowitz and Stegun's continued fraction 26.5.8, by the method of Lentz (1976). */
static double beta_fraction(double x, double a, double b)
{
    double value = 1;
    double numerators = 1;
    double denominators = 0;

    for (int step = 1; step < 10000; step++) {
        const double m = floor(step / 2.0);
        const double top = step % 2 ? -(a + m) * (a + b + m) : m * (b - m);
        const double term = top * x / ((a + step - 1) * (a + step));

        denominators = 1 / away_from_zero(1 + term * denominators);
        numerators = away_from_zero(1 + term / numerators);
        value *= numerators * denominators;
        if (fabs(numerators * denominators - 1) < 1e-13)
            break;
    }
    return value;
}

/* The regularised incomplete beta function. The fraction converges fast only below the mean. */
static double incomplete_beta(double x, double a, double b)
{
    const double front = exp(lgamma(a + b) - lgamma(a) - lgamma(b) + a * log(x) + b * log1p(-x));

    if (x < (a + 1) / (a + b + 2))
        return front / (a * beta_fraction(x, a, b));
    return 1 - front / (b * beta_fraction(1 - x, b, a));
}

double student_tail(double t, double freedom)
{
    return incomplete_beta(freedom / (freedom + t * t), freedom / 2, 0.5) / 2;
}

double student_critical(double tail, double freedom)
{
    double low = 0;
    double high = 2;

    while (student_tail(high, freedom) > tail) {
        low = high;
        high *= 2;
    }
    for (int halving = 0; halving < 24; halving++) {
        const double middle = (low + high) / 2;

        *(student_tail(middle, freedom) > tail ? &low : &high) = middle;
    }
    return high;
}
