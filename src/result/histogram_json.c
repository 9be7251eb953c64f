#include "result/histogram_json.h"

#include <math.h>

#include "base/units.h"

json_t *buckets_to_json(const struct histogram *histogram)
{
    json_t *list = json_array();

    for (size_t i = 0; i < histogram->count; i++) {
        json_t *triple = json_array();

        json_array_append_new(triple, make_count(histogram->buckets[i].low));
        json_array_append_new(triple, make_count(histogram->buckets[i].high));
        json_array_append_new(triple, make_count(histogram->buckets[i].count));
        json_array_append_new(list, triple);
    }
    return list;
}

static bool read_bucket(const json_t *triple, struct bucket *bucket, struct error *error)
{
    double low;
    double high;

    if (json_array_size(triple) != 3)
        return FAIL(error, "expected [low, high, count]");
    if (!value_number(json_array_get(triple, 0), &low, error) ||
        !value_number(json_array_get(triple, 1), &high, error) ||
        !value_count(json_array_get(triple, 2), &bucket->count, error))
        return false;
    if (high < low || high > (double)MAX_EXACT_COUNT)
        return FAIL(error, "its high end is below its low end, or too large");
    bucket->low = (uint64_t)low;
    bucket->high = (uint64_t)high;
    return true;
}

bool buckets_from_json(const json_t *list, struct histogram *histogram, struct error *error)
{
    *histogram = (struct histogram){0};
    if (json_array_size(list) > 0)
        histogram->buckets = xcalloc(json_array_size(list), sizeof *histogram->buckets);
    for (size_t i = 0; i < json_array_size(list); i++) {
        struct bucket *bucket = &histogram->buckets[histogram->count];

        if (!read_bucket(json_array_get(list, i), bucket, error))
            return FAIL_AT(error, "\"histogram\": bucket %zu", i + 1);
        if (histogram->count > 0 && bucket->low <= bucket[-1].low)
            return FAIL(error, "\"histogram\": bucket %zu is out of order", i + 1);
        if (bucket->count == 0)
            continue;
        histogram->count++;
        histogram->samples += bucket->count;
        if (histogram->samples > MAX_EXACT_COUNT)
            return FAIL(error, "\"histogram\": its counts are too large");
        histogram->sum += bucket_value(bucket) * (double)bucket->count;
        histogram->max = (uint64_t)bucket_value(bucket);
    }
    return true;
}

json_t *histogram_to_json(const struct histogram *histogram)
{
    static const struct {
        const char *key;
        double percent;
    } percentiles[] = {{"p50", 50}, {"p90", 90}, {"p99", 99}, {"p999", 99.9}, {"p9999", 99.99}};
    json_t *object = json_object();

    put(object, "samples", make_count(histogram->samples));
    for (size_t i = 0; i < COUNT_OF(percentiles); i++)
        if (percentile_is_supported(histogram->samples, percentiles[i].percent))
            put(object, percentiles[i].key,
                make_number(histogram_percentile(histogram, percentiles[i].percent)));
    if (histogram->samples > 0) {
        put(object, "max", make_count(histogram->max));
        put(object, "mean", make_number(round(histogram_mean(histogram) * 100) / 100));
    }
    put(object, "histogram", buckets_to_json(histogram));
    return object;
}

static bool read_histogram(const json_t *object, struct histogram *histogram, struct error *error)
{
    json_t *list;

    if (!field_of_type(object, "histogram", JSON_ARRAY, &list, error) ||
        !buckets_from_json(list, histogram, error))
        return false;
    if (!list)
        return true;

    uint64_t samples = histogram->samples;
    uint64_t max = histogram->max;
    double mean = NAN;

    if (!field_count(object, "samples", &samples, error) ||
        !field_count(object, "max", &max, error) || !field_number(object, "mean", &mean, error))
        return false;
    if (samples != histogram->samples)
        return FAIL(error, "\"samples\" is %ju, but the histogram's counts add up to %ju",
                    (uintmax_t)samples, (uintmax_t)histogram->samples);
    /* The buckets are the data. The exact figures only refine them. */
    if (histogram->count > 0 && max >= histogram->buckets[histogram->count - 1].low)
        histogram->max = max;
    if (!isnan(mean))
        histogram->sum = mean * (double)samples;
    return true;
}

bool histogram_from_field(const json_t *parent, const char *key, struct histogram *histogram,
                          struct error *error)
{
    json_t *object;

    *histogram = (struct histogram){0};
    return field_of_type(parent, key, JSON_OBJECT, &object, error) &&
           (read_histogram(object, histogram, error) || FAIL_AT(error, "\"%s\"", key));
}
