/* Draws from a Zipf distribution in constant time, by Walker's alias method (Vose's form, 1991). */
#ifndef STATS_ZIPF_H
#define STATS_ZIPF_H

#include "base/random.h"

struct zipf {
    unsigned count;
    struct zipf_column {
        uint32_t keep; /* the chance, out of 2^32, that a draw of this column stands */
        uint32_t alias;
    } * columns;
};

/* Item i, from 0, gets a weight of 1 / (i + 1)^exponent. Free `columns` afterwards. */
void zipf_make(struct zipf *zipf, unsigned count, double exponent);

static inline unsigned zipf_draw(const struct zipf *zipf, struct random *random)
{
    const uint64_t bits = random_next(random);
    const unsigned column = (unsigned)((bits >> 32) * zipf->count >> 32);

    return (uint32_t)bits < zipf->columns[column].keep ? column : zipf->columns[column].alias;
}

#endif
