#include "analysis/sighting.h"

#include <math.h>
#include <stdlib.h>

#include "stats/level.h"
#include "stats/slope.h"

/* Of the steepest slope. The probes see only the two ends of a repeat, so a fit is rough. */
#define SLOPE_DOUBT 0.25

/* Another processor or compiler gives the probes other times, whatever state the machine is in. */
static bool probed_alike(const struct sighting *a, const struct sighting *b)
{
    return a->host->cpu == b->host->cpu && a->host->compiler == b->host->compiler;
}

/* NaN where it is not known. */
static double hop_factor(const struct sighting *base, const struct sighting *now)
{
    return probed_alike(base, now) ? case_hop_factor(base->one, now->one) : NAN;
}

bool sightings_keep_alike(struct sightings *sightings, size_t enough_repeats)
{
    const size_t count = sightings->base_count;
    double nearest = NAN;

    for (size_t i = 0; i < count; i++)
        if (sightings->bases[i].one->repeat_count >= enough_repeats)
            nearest = fmin(nearest, hop_factor(&sightings->bases[i], &sightings->now));
    if (!(nearest < HOP_MOVED)) {
        sightings->unlikeness = isnan(nearest) ? 0 : log(nearest);
        return false;
    }
    sightings->base_count = 0;
    for (size_t i = 0; i < count; i++)
        if (!(hop_factor(&sightings->bases[i], &sightings->now) >= HOP_MOVED))
            sightings->bases[sightings->base_count++] = sightings->bases[i];
    return sightings->base_count < count;
}

/* Adds a run's repeats, and gives its level of METRIC_CORE; NaN unless each repeat has that. */
static double add_run(struct scatter *scatter, enum gauge gauge, const struct case_result *one)
{
    double *cores = xcalloc(one->repeat_count, sizeof *cores);
    double *figures = xcalloc(one->repeat_count, sizeof *figures);
    size_t count = 0;
    bool probed = true;
    double level = NAN;

    for (size_t i = 0; i < one->repeat_count; i++) {
        cores[count] = log(one->repeats[i].metrics[METRIC_CORE]);
        figures[count] = log(gauge_value(gauge, one, i));
        probed = probed && isfinite(cores[count]);
        count += isnan(figures[count]) ? 0 : 1;
    }
    if (probed && count > 0) {
        scatter_add(scatter, cores, figures, count);
        level = level_of(cores, count).mean;
    }
    free(figures);
    free(cores);
    return level;
}

/*
 * Slower cores do harm, and may do more than the probe shows: other work on the core can hinder a
 * lock more than it does additions, and a percentile can cross into a slow path.
 */
static double steepest_slope(enum gauge gauge)
{
    return gauges[gauge].is_wait ? 3 : -1.5;
}

/* The levels of METRIC_CORE over the baselines. The mean is NaN unless all have one to compare. */
struct base_cores {
    double mean;
    double fastest;
    double slowest;
};

static struct base_cores add_bases(struct scatter *scatter, enum gauge gauge,
                                   const struct sightings *sightings)
{
    struct base_cores cores = {0, INFINITY, -INFINITY};

    for (size_t i = 0; i < sightings->base_count; i++) {
        const struct sighting *base = &sightings->bases[i];
        const double level =
            probed_alike(base, &sightings->now) ? add_run(scatter, gauge, base->one) : NAN;

        cores.mean += level / (double)sightings->base_count;
        cores.fastest = fmin(cores.fastest, level);
        cores.slowest = fmax(cores.slowest, level);
    }
    return cores;
}

struct core_effect sightings_core_effect(const struct sightings *sightings, enum gauge gauge)
{
    /* The baselines are one lock, so the differences between them show the slope too. */
    struct scatter sides[2] = {0};
    const struct base_cores bases = add_bases(&sides[0], gauge, sightings);
    const double level = add_run(&sides[1], gauge, sightings->now.one);

    if (isnan(level - bases.mean) || sightings->unlikeness > 0)
        return (struct core_effect){0};

    const double steepest = steepest_slope(gauge);
    const struct slope fitted = common_slope(sides, COUNT_OF(sides));
    const double slope = steepest * fmin(fmax(fitted.value / steepest, 0), 1);
    /* Between the baselines the slope is roughly known, and beyond them not at all. */
    const double beyond = fdim(level, bases.slowest) - fdim(bases.fastest, level);
    const double between = fabs(SLOPE_DOUBT * steepest * (level - bases.mean - beyond));
    const double if_flat = slope * beyond;
    const double if_steepest = (slope - steepest) * beyond;

    return (struct core_effect){slope, slope != 0 ? fitted.spent : 0, level,
                                fmin(if_flat, if_steepest) - between,
                                fmax(if_flat, if_steepest) + between};
}

size_t levelled_logs(enum gauge gauge, const struct case_result *one,
                     const struct core_effect *effect, double *values)
{
    size_t count = 0;

    for (size_t i = 0; i < one->repeat_count; i++) {
        values[count] = log(gauge_value(gauge, one, i));
        if (effect->slope != 0)
            values[count] -=
                effect->slope * (log(one->repeats[i].metrics[METRIC_CORE]) - effect->level);
        count += isnan(values[count]) ? 0 : 1;
    }
    return count;
}
