/* Numbers and times, read as people type them and written for people to read. */
#ifndef BASE_UNITS_H
#define BASE_UNITS_H

#include <stdint.h>

#include "base/error.h"

#define NS_PER_US UINT64_C(1000)
#define NS_PER_MS UINT64_C(1000000)
#define NS_PER_S UINT64_C(1000000000)

/* The largest count that survives a JSON tool that keeps numbers as doubles. */
#define MAX_EXACT_COUNT ((UINT64_C(1) << 53) - 1)

/* Each takes the whole text, and refuses a value outside min to max. */
bool parse_number(const char *text, double min, double max, double *value, struct error *error);
/* "2", "2.0" or "2e0". */
bool parse_count(const char *text, uint64_t min, uint64_t max, uint64_t *value,
                 struct error *error);
/* "5" or "5%", giving 5. */
bool parse_percent(const char *text, double max, double *value, struct error *error);
/* "0", "200ns", "1.5 µs", "2ms", "1s", "5min" or "1h". Any time but 0 needs its unit. */
bool parse_time(const char *text, uint64_t min_ns, uint64_t max_ns, uint64_t *ns,
                struct error *error);
/* "50000", "50k", "1.5M" or "2G", with or without "/s". */
bool parse_rate(const char *text, double max, double *per_second, struct error *error);
/* The position of the text among the choices, which '|' separates, in any letter case. */
bool parse_choice(const char *text, const char *choices, unsigned *index, struct error *error);

/* Returned by value, so that `format_time(t).text` can be an argument of printf. */
struct figure {
    char text[32];
};

/* Three significant digits, such as "41ns", "1.25us" and "12.3M"; "-" for NaN. */
struct figure format_time(double ns);
struct figure format_count(double count);
/* A wait for a person: "0.4 s", "42 s", "3 min 20 s", "2 h 5 min". */
struct figure format_span(double seconds);
/* The present in ISO 8601 and UTC. */
struct figure format_now(void);
/* Loses nothing, so that parse_time gives the same time back: "0", "1500ns", "20ms". */
struct figure format_exact_time(uint64_t ns);

#endif
