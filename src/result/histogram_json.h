/* Histograms in the form that every file format shares. */
#ifndef RESULT_HISTOGRAM_JSON_H
#define RESULT_HISTOGRAM_JSON_H

#include "base/json.h"
#include "stats/histogram.h"

/* A list of [low, high, count]. The reader estimates `max` and `sum` from the buckets. */
json_t *buckets_to_json(const struct histogram *histogram);
bool buckets_from_json(const json_t *list, struct histogram *histogram, struct error *error);

/* An object: samples, mean, the percentiles that the samples support, max and histogram. */
json_t *histogram_to_json(const struct histogram *histogram);
/* Reads the member `key` of `parent`; a missing one gives an empty histogram. */
bool histogram_from_field(const json_t *parent, const char *key, struct histogram *histogram,
                          struct error *error);

#endif
