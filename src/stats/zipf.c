#include "stats/zipf.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"

void zipf_make(struct zipf *zipf, unsigned count, double exponent)
{
    double *heights = xcalloc(count, sizeof *heights);
    double total = 0;

    *zipf = (struct zipf){count, xcalloc(count, sizeof *zipf->columns)};
    for (unsigned i = 0; i < count; i++)
        total += heights[i] = pow(i + 1, -exponent);
    for (unsigned i = 0; i < count; i++) {
        heights[i] *= count / total;
        zipf->columns[i] = (struct zipf_column){UINT32_MAX, i};
    }

    /*
     * The heights fall from left to right. Each short column is filled up from the last tall one.
     * When that one becomes short, it is the next to be filled, from the one before it.
     */
    unsigned tall = 0;

    while (tall + 1 < count && heights[tall + 1] >= 1)
        tall++;
    for (unsigned next = tall + 1; next < count || (heights[tall] < 1 && tall > 0);) {
        const unsigned low = heights[tall] < 1 && tall > 0 ? tall-- : next++;

        zipf->columns[low] =
            (struct zipf_column){(uint32_t)(fmax(0, heights[low]) * UINT32_MAX), tall};
        heights[tall] -= 1 - heights[low];
    }
    free(heights);
}
