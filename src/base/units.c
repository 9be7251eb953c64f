#include "base/units.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/text.h"

/* Splits a decimal number from its unit. strtod alone would take "nan", "inf" and "0x10". */
static bool split_number(const char *text, double *number, const char **unit)
{
    char *end;

    text = text_trim(text);
    *number = strtod(text, &end) + 0.0; /* no negative zero */
    *unit = text_trim(end);
    return end != text && (size_t)(end - text) <= strspn(text, "+-.0123456789eE") &&
           isfinite(*number);
}

static bool in_range(const char *text, double value, double min, double max, struct error *error)
{
    if (value < min || value > max)
        return FAIL(error, "%s is out of range; give %.16g to %.16g", text, min, max);
    return true;
}

bool parse_number(const char *text, double min, double max, double *value, struct error *error)
{
    const char *unit;

    if (!split_number(text, value, &unit) || *unit)
        return FAIL(error, "\"%s\" is not a number", text);
    return in_range(text, *value, min, max, error);
}

bool parse_count(const char *text, uint64_t min, uint64_t max, uint64_t *value, struct error *error)
{
    double number;

    if (!parse_number(text, (double)min, (double)(max < MAX_EXACT_COUNT ? max : MAX_EXACT_COUNT),
                      &number, error))
        return false;
    if (number != floor(number))
        return FAIL(error, "%s is not a whole number", text);
    *value = (uint64_t)number;
    return true;
}

bool parse_percent(const char *text, double max, double *value, struct error *error)
{
    const char *unit;

    if (!split_number(text, value, &unit) || (*unit && strcmp(unit, "%") != 0))
        return FAIL(error, "\"%s\" is not a percentage, such as 5 or 2.5%%", text);
    return in_range(text, *value, 0, max, error);
}

static double nanoseconds_in(const char *unit)
{
    static const struct {
        const char *name;
        double ns;
    } units[] = {
        {"ns", 1},          {"nsec", 1},        {"us", 1e3},   {"usec", 1e3}, {"\xc2\xb5s", 1e3},
        {"\xce\xbcs", 1e3}, {"\xce\x9cs", 1e3}, {"ms", 1e6},   {"msec", 1e6}, {"s", 1e9},
        {"sec", 1e9},       {"min", 60e9},      {"h", 3600e9},
    };

    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (name_equal(unit, units[i].name))
            return units[i].ns;
    return 0;
}

bool parse_time(const char *text, uint64_t min_ns, uint64_t max_ns, uint64_t *ns,
                struct error *error)
{
    double number;
    const char *unit;

    if (!split_number(text, &number, &unit) || (*unit && nanoseconds_in(unit) == 0))
        return FAIL(error, "\"%s\" is not a time; write it like 200ns, 1.5us, 20ms, 1s or 2min",
                    text);
    if (!*unit && number != 0)
        return FAIL(error, "the time %s has no unit; add ns, us, ms or s", text);

    const double exact = number * nanoseconds_in(unit);

    if (exact < (double)min_ns || exact > (double)max_ns)
        return FAIL(error, "%s is out of range; give %s to %s", text,
                    format_exact_time(min_ns).text, format_exact_time(max_ns).text);
    *ns = (uint64_t)llround(exact);
    return true;
}

bool parse_rate(const char *text, double max, double *per_second, struct error *error)
{
    const char *unit;

    if (split_number(text, per_second, &unit)) {
        const double scale = *unit == 'k' || *unit == 'K' ? 1e3
                             : *unit == 'M'               ? 1e6
                             : *unit == 'G'               ? 1e9
                                                          : 1;

        unit += scale > 1;
        *per_second *= scale;
        if (!*unit || name_equal(unit, "/s"))
            return in_range(text, *per_second, 0, max, error);
    }
    return FAIL(error, "\"%s\" is not a rate; write operations a second like 50000, 50k or 1.5M",
                text);
}

bool parse_choice(const char *text, const char *choices, unsigned *index, struct error *error)
{
    struct strings names = {0};
    bool found = false;

    strings_split(&names, choices, "|");
    for (unsigned i = 0; i < names.count && !found; i++) {
        found = name_equal(text_trim(text), names.items[i]);
        *index = i;
    }
    if (!found) {
        char *all = strings_join(&names, ", ");

        error_set(error, "\"%s\" is not one of %s%s", text, all, name_suggest(text, &names));
        free(all);
    }
    strings_free(&names);
    return found;
}

static struct figure format_scaled(double value, const char *const units[4])
{
    struct figure figure = {"-"};
    size_t unit = 0;

    if (!isfinite(value))
        return figure;
    for (; fabs(value) >= 999.5 && unit < 3; unit++)
        value /= 1000;

    const bool whole = unit == 0 && value == floor(value);
    const int decimals = whole || fabs(value) >= 99.95 ? 0 : fabs(value) >= 9.995 ? 1 : 2;

    snprintf(figure.text, sizeof figure.text, "%.*f%s", decimals, value, units[unit]);
    return figure;
}

static const char *const time_units[] = {"ns", "us", "ms", "s"};

struct figure format_time(double ns)
{
    return format_scaled(ns, time_units);
}

struct figure format_count(double count)
{
    return format_scaled(count, (const char *const[]){"", "k", "M", "G"});
}

struct figure format_span(double seconds)
{
    const double whole = ceil(fmin(seconds, 1e15));
    struct figure figure;

    if (seconds < 2)
        snprintf(figure.text, sizeof figure.text, "%.1f s", fmax(seconds, 0.1));
    else if (whole < 120)
        snprintf(figure.text, sizeof figure.text, "%.0f s", whole);
    else if (whole < 3600)
        snprintf(figure.text, sizeof figure.text, "%.0f min %.0f s", floor(whole / 60),
                 fmod(whole, 60));
    else
        snprintf(figure.text, sizeof figure.text, "%.0f h %.0f min", floor(whole / 3600),
                 fmod(floor(whole / 60), 60));
    return figure;
}

struct figure format_now(void)
{
    const time_t now = time(NULL);
    struct figure figure;

    strftime(figure.text, sizeof figure.text, "%Y-%m-%dT%H:%M:%SZ", gmtime(&now));
    return figure;
}

struct figure format_exact_time(uint64_t ns)
{
    struct figure figure;
    size_t unit = 0;

    for (; ns > 0 && ns % 1000 == 0 && unit < 3; unit++)
        ns /= 1000;
    snprintf(figure.text, sizeof figure.text, "%" PRIu64 "%s", ns, ns ? time_units[unit] : "");
    return figure;
}
