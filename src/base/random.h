/* Seeded pseudo-random streams: SplitMix64 (Steele, Lea and Flood, 2014). */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

struct random {
    uint64_t state;
};

static inline uint64_t random_next(struct random *random)
{
    uint64_t z = random->state += UINT64_C(0x9e3779b97f4a7c15);

    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

/* One of many unrelated streams from the same seed. */
static inline struct random random_stream(uint64_t seed, uint64_t stream)
{
    struct random mixer = {seed};

    mixer.state = random_next(&mixer) ^ stream;
    return (struct random){random_next(&mixer)};
}

/* From 0 to bound - 1. */
static inline uint32_t random_below(struct random *random, uint32_t bound)
{
    return (uint32_t)((random_next(random) >> 32) * bound >> 32);
}

/* Above 0 and below 1. */
static inline double random_unit(struct random *random)
{
    return ((double)(int64_t)(random_next(random) >> 12) + 0.5) * 0x1p-52;
}

static inline void random_shuffle(struct random *random, size_t *items, size_t count)
{
    for (size_t left = count; left > 1; left--) {
        const size_t chosen = random_below(random, (uint32_t)left);
        const size_t last = items[left - 1];

        items[left - 1] = items[chosen];
        items[chosen] = last;
    }
}

#endif
