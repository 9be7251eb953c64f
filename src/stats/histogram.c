#include "stats/histogram.h"

#include <math.h>
#include <stdlib.h>

#include "base/alloc.h"

struct bucket bucket_at(size_t index)
{
    const size_t octave = index >> BUCKET_BITS;
    const size_t shift = octave > 0 ? octave - 1 : 0;
    const uint64_t low = (uint64_t)(index - (shift << BUCKET_BITS)) << shift;
    const uint64_t high = low + (UINT64_C(1) << shift);

    return (struct bucket){low, high <= RECORDER_MAX ? high : RECORDER_MAX + 1, 0};
}

void recorder_merge(struct recorder *into, const struct recorder *from)
{
    if (from->samples == 0)
        return;
    for (size_t i = 0; i <= bucket_index(from->max); i++)
        if (from->counts[i] > 0)
            into->counts[i] += from->counts[i];
    into->samples += from->samples;
    into->sum += from->sum;
    into->max = from->max > into->max ? from->max : into->max;
}

static int compare_buckets(const struct bucket *a, const struct bucket *b)
{
    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    return (a->high > b->high) - (a->high < b->high);
}

/* In place, from the end: after a fork, every page that is written costs a fault. */
void histogram_merge(struct histogram *into, const struct histogram *from)
{
    size_t count = into->count + from->count;

    for (size_t i = 0, j = 0; i < into->count && j < from->count;) {
        const int order = compare_buckets(&into->buckets[i], &from->buckets[j]);

        count -= order == 0;
        i += order <= 0;
        j += order >= 0;
    }
    if (count > into->count)
        into->buckets = xreallocarray(into->buckets, count, sizeof *into->buckets);
    for (size_t i = into->count, j = from->count, to = count; j > 0;) {
        const int order =
            i > 0 ? compare_buckets(&into->buckets[i - 1], &from->buckets[j - 1]) : -1;
        struct bucket next = order > 0 ? into->buckets[--i] : from->buckets[--j];

        if (order == 0)
            next.count += into->buckets[--i].count;
        into->buckets[--to] = next;
    }
    into->count = count;
    into->samples += from->samples;
    into->sum += from->sum;
    into->max = from->max > into->max ? from->max : into->max;
}

void histogram_merge_recorder(struct histogram *into, const struct recorder *from)
{
    struct bucket buckets[RECORDER_BUCKETS];
    struct histogram sparse = {buckets, 0, from->samples, from->max, (double)from->sum};

    for (size_t i = 0; from->samples > 0 && i <= bucket_index(from->max); i++)
        if (from->counts[i] > 0) {
            buckets[sparse.count] = bucket_at(i);
            buckets[sparse.count++].count = from->counts[i];
        }
    histogram_merge(into, &sparse);
}

void histogram_free(struct histogram *histogram)
{
    free(histogram->buckets);
    *histogram = (struct histogram){0};
}

double bucket_value(const struct bucket *bucket)
{
    return bucket->high > bucket->low ? floor((double)(bucket->low + bucket->high - 1) / 2)
                                      : (double)bucket->low;
}

double histogram_mean(const struct histogram *histogram)
{
    return histogram->samples > 0 ? histogram->sum / (double)histogram->samples : NAN;
}

bool percentile_is_supported(uint64_t samples, double percent)
{
    /* The chance that every sample falls below the true percentile. */
    return samples > 0 && pow(percent / 100, (double)samples) <= 0.05;
}

double histogram_percentile(const struct histogram *histogram, double percent)
{
    /* The nearest rank. The nudge keeps 99.9% of 3,000 from becoming 2,997.0000000000005. */
    const double rank = ceil(percent / 100 * (double)histogram->samples * (1 - 1e-14));
    uint64_t seen = 0;

    if (!percentile_is_supported(histogram->samples, percent))
        return NAN;
    for (size_t i = 0; i < histogram->count; i++) {
        seen += histogram->buckets[i].count;
        if ((double)seen >= rank)
            return fmin(bucket_value(&histogram->buckets[i]), (double)histogram->max);
    }
    return (double)histogram->max;
}
