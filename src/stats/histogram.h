/*
 * Log-linear histograms, after Gil Tene's HdrHistogram. Values below 256 are exact; above that a
 * bucket is at most 1/128 of its value wide. Nothing is clipped: the buckets reach 2^53.
 *
 * A recorder is the flat form that a hot loop writes, and a histogram the sparse form that is kept.
 */
#ifndef STATS_HISTOGRAM_H
#define STATS_HISTOGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BUCKET_BITS 7
#define RECORDER_BUCKETS ((53 - BUCKET_BITS + 1) << BUCKET_BITS)
#define RECORDER_MAX ((UINT64_C(1) << 53) - 2) /* 104 days of nanoseconds */

/* Zeroed is empty, and it holds no pointers, so it can live in shared memory. */
struct recorder {
    uint64_t samples;
    uint64_t sum;
    uint64_t max;
    uint64_t counts[RECORDER_BUCKETS];
};

static inline size_t bucket_index(uint64_t value)
{
    const unsigned shift = 63 - BUCKET_BITS - (unsigned)__builtin_clzll(value | 1U << BUCKET_BITS);

    return ((size_t)shift << BUCKET_BITS) + (size_t)(value >> shift);
}

static inline void recorder_add(struct recorder *recorder, uint64_t value)
{
    value = value < RECORDER_MAX ? value : RECORDER_MAX;
    recorder->counts[bucket_index(value)]++;
    recorder->samples++;
    recorder->sum += value;
    recorder->max = value > recorder->max ? value : recorder->max;
}

void recorder_merge(struct recorder *into, const struct recorder *from);

/* The values from `low` up to, but not including, `high`. */
struct bucket {
    uint64_t low;
    uint64_t high;
    uint64_t count;
};

/* The bounds of the recorder's bucket with this index. */
struct bucket bucket_at(size_t index);

/* Zeroed is empty. The buckets are not empty, and their `low` rises strictly. */
struct histogram {
    struct bucket *buckets;
    size_t count;
    uint64_t samples;
    uint64_t max;
    double sum;
};

void histogram_merge(struct histogram *into, const struct histogram *from);
void histogram_merge_recorder(struct histogram *into, const struct recorder *from);
void histogram_free(struct histogram *histogram);

/* The value that stands for a bucket: the middle of the whole numbers in it. */
double bucket_value(const struct bucket *bucket);
/* NaN if it is empty. */
double histogram_mean(const struct histogram *histogram);

/*
 * Whether the samples bound this percentile (0 to 100) from above with 95% confidence: that takes
 * 5 samples for p50, 299 for p99 and 2,995 for p99.9.
 */
bool percentile_is_supported(uint64_t samples, double percent);
/* NaN where the samples cannot support it. */
double histogram_percentile(const struct histogram *histogram, double percent);

#endif
