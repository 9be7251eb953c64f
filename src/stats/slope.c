#include "stats/slope.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "stats/summary.h"

/* Of the sum of squares; a spread below this is the rounding of equal values. */
#define NEGLIGIBLE 1e-12

static void winsorize(double *values, size_t count)
{
    double *sorted = memcpy(xcalloc(count, sizeof *sorted), values, count * sizeof *values);

    qsort(sorted, count, sizeof *sorted, compare_doubles);
    for (size_t i = 0; i < count; i++)
        values[i] = fmin(fmax(values[i], sorted[count / 10]), sorted[count - 1 - count / 10]);
    free(sorted);
}

void scatter_add(struct scatter *scatter, double *x, double *y, size_t count)
{
    const double before = scatter->x;

    winsorize(x, count);
    winsorize(y, count);
    for (size_t i = 0; i < count; i++) {
        scatter->count++;
        scatter->x += x[i];
        scatter->y += y[i];
        scatter->xx += x[i] * x[i];
        scatter->xy += x[i] * y[i];
    }
    scatter->batches += count > 0 ? pow(scatter->x - before, 2) / (double)count : 0;
}

struct slope common_slope(const struct scatter *groups, size_t count)
{
    double products = 0;
    double squares = 0;
    double between = 0;
    double scale = 0;

    for (const struct scatter *group = groups; group < groups + count; group++) {
        if (group->count == 0)
            continue;
        products += group->xy - group->x * group->y / group->count;
        squares += group->xx - group->x * group->x / group->count;
        between += group->batches - group->x * group->x / group->count;
        scale += group->xx;
    }
    if (squares <= NEGLIGIBLE * scale)
        return (struct slope){NAN, 0};
    return (struct slope){products / squares, fdim(between, NEGLIGIBLE * scale) / squares};
}
