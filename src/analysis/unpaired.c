#include "analysis/unpaired.h"

#include <math.h>
#include <stdlib.h>

#include "stats/level.h"

/* Beyond so many standard deviations between baselines, and the doubt, a change is plain. */
#define PLAIN_DEVIATIONS 4

#define DISTURBANCES (1U << CAVEAT_THROTTLED | 1U << CAVEAT_DISTURBED | 1U << CAVEAT_SHARED_CPUS)

/* The logarithm of a figure in one run. */
struct reading {
    struct level level; /* over the reference's, if it has one */
    double own;         /* before that division */
    double scatter;     /* the standard deviation of one repeat */
    size_t count;       /* of the repeats that gave the figure */
};

static struct reading read_case(enum gauge gauge, const struct case_result *one)
{
    double *values = xcalloc(one->repeat_count, sizeof *values);
    struct reading reading = {{NAN, NAN, NAN}, NAN, NAN, gauge_values(gauge, one, values)};

    for (size_t i = 0; i < reading.count; i++)
        values[i] = log(values[i]);
    if (reading.count > 0) {
        reading.level = level_of(values, reading.count);
        reading.own = reading.level.mean;
        reading.scatter = sqrt(reading.level.variance * (reading.level.freedom + 1));
    }
    free(values);
    return reading;
}

/* Fairness does not follow a runner's speed, so a reference would only add its own noise. */
static struct reading read_sighting(enum gauge gauge, const struct sighting *sighting)
{
    struct reading reading = read_case(gauge, sighting->one);

    if (sighting->reference && gauge != GAUGE_FAIRNESS) {
        const struct reading reference = read_case(gauge, sighting->reference);

        reading.level = level_minus(reading.level, reference.level);
        reading.scatter = hypot(reading.scatter, reference.scatter);
        reading.count = reference.count < reading.count ? reference.count : reading.count;
    }
    return reading;
}

/*
 * How far two runs of one lock may differ beyond what their repeats show, as a logarithm. Nothing
 * inside a run measures that, so it is an allowance: a fixed factor, or more for an unsteady case.
 */
static double doubt_of(enum gauge gauge, double scatter)
{
    return fmax(log(gauges[gauge].is_wait ? 1.5 : 1.15), scatter);
}

/*
 * The interval is never narrower than the repeats allow. Student's interval from two or three runs
 * can be so wide that nothing would ever fail, so it is never wider than a plain change either.
 */
static struct estimate widen(struct estimate change, const struct level *levels, size_t count,
                             double doubt, double risk)
{
    const double within = change.high - change.value;
    const double plain = within + doubt + PLAIN_DEVIATIONS * level_spread(levels, count);
    const double margin = fmax(within, fmin(level_reach(levels, count, risk), plain));

    return (struct estimate){change.value, change.value - margin, change.value + margin};
}

/* The baselines whose repeats gave the figure often enough; failing that, the best of the rest. */
struct baseline {
    struct level *levels;
    size_t count;
    double own;
    double scatter;
    size_t repeats;  /* of the one with the fewest */
    size_t measured; /* those of them that gave the figure */
};

static struct baseline read_baselines(enum gauge gauge, const struct sightings *sightings)
{
    struct baseline all = {.levels = xcalloc(sightings->base_count, sizeof *all.levels)};
    struct reading best = {{NAN, NAN, NAN}, NAN, NAN, 0};

    for (size_t i = 0; i < sightings->base_count; i++) {
        const struct reading reading = read_sighting(gauge, &sightings->bases[i]);

        if (reading.count >= best.count) {
            best = reading;
            all.repeats = sightings->bases[i].one->repeat_count;
        }
        if (reading.count < UNPAIRED_REPEATS_NEEDED)
            continue;
        all.levels[all.count++] = reading.level;
        all.own += (reading.own - all.own) / (double)all.count;
        all.scatter += (reading.scatter - all.scatter) / (double)all.count;
    }
    all.measured = best.count;
    if (all.count == 0) {
        all.levels[all.count++] = best.level;
        all.own = best.own;
    }
    return all;
}

static void judge_change(struct check *check, const struct sightings *sightings, double risk)
{
    const struct reading now = read_sighting(check->gauge, &sightings->now);
    const struct baseline base = read_baselines(check->gauge, sightings);
    const struct level change = level_minus(now.level, level_mean(base.levels, base.count));
    const double doubt = doubt_of(check->gauge, fmax(now.scatter, base.scatter));

    check->base = exp(base.own);
    check->now = exp(now.own);
    check_allow_for_clock(check, sightings->host);
    if (now.count < UNPAIRED_REPEATS_NEEDED || base.measured < UNPAIRED_REPEATS_NEEDED) {
        const bool new_is_short = now.count <= base.measured;

        check_change(check, (struct estimate){change.mean, NAN, NAN}, 0);
        check_too_few(check, new_is_short ? now.count : base.measured,
                      new_is_short ? sightings->now.one->repeat_count : base.repeats,
                      UNPAIRED_REPEATS_NEEDED);
    } else if (base.count == 1) {
        check_change(check, level_interval(change, risk), doubt);
    } else {
        check_change(check,
                     widen(level_interval(change, risk), base.levels, base.count, doubt, risk), 0);
    }
    free(base.levels);
}

static void judge_limit(struct check *check, const struct case_result *one, double risk)
{
    const struct reading reading = read_case(check->gauge, one);

    check->now = check->estimate.value = exp(reading.own);
    if (reading.count < UNPAIRED_REPEATS_NEEDED) {
        check_too_few(check, reading.count, one->repeat_count, UNPAIRED_REPEATS_NEEDED);
        return;
    }

    const struct estimate logs = level_interval(reading.level, risk);
    const double most = check->gauge == GAUGE_FAIRNESS ? 1 : INFINITY;

    check_limit(check, (struct estimate){check->now, exp(logs.low), fmin(exp(logs.high), most)},
                case_worst(one, gauges[check->gauge].metric));
}

/* Whether other work disturbed one side and not the other, which would pass for a change. */
static bool disturbed_alone(const struct sightings *sightings, bool new_side)
{
    size_t disturbed = 0;

    for (size_t i = 0; i < sightings->base_count; i++)
        disturbed += (sightings->bases[i].one->caveats & DISTURBANCES) != 0;
    if (sightings->now.one->caveats & DISTURBANCES)
        return new_side && disturbed < sightings->base_count;
    return !new_side && disturbed == sightings->base_count;
}

/* A lone thread loses no more than the CPU time that it lost; contending ones can lose any amount.
 */
static bool beyond_lost_time(const struct check *check, const struct case_result *one)
{
    const double kept = case_summary(one, METRIC_CPUS_BUSY).median;

    return check->gauge == GAUGE_THROUGHPUT && one->params.threads == 1 &&
           log1p(check->estimate.high / 100) < log(kept) - doubt_of(check->gauge, 0);
}

void unpaired_judge(struct judged_case *judged, const struct sightings *sightings, double risk)
{
    for (size_t i = 0; i < judged->check_count; i++) {
        struct check *check = &judged->checks[i];

        if (check->absolute) {
            judge_limit(check, sightings->now.one, risk);
            continue;
        }
        if (sightings->base_count == 0) {
            check_undecided(check, "the reference lock has no figures for this case");
            continue;
        }
        judge_change(check, sightings, risk);
        if (check->verdict == VERDICT_REGRESSED && disturbed_alone(sightings, true) &&
            !beyond_lost_time(check, sightings->now.one))
            check_undecided(check, "other work disturbed the new run; measure it again");
        if (check->verdict == VERDICT_IMPROVED && disturbed_alone(sightings, false))
            check_undecided(check, "other work disturbed the baseline; measure it again");
    }
    judge_checks(judged);
}
