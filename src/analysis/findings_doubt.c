/* Locks that failed, and what makes a run doubtful. */
#include <stdlib.h>
#include <string.h>

#include "analysis/findings.h"

/* An interval wider than this share of its median says little. */
#define WIDE_INTERVAL 0.25

void find_failures(struct findings *findings, const struct ranking *ranking)
{
    static const char *const deeds[] = {[STATUS_VIOLATED] = "violated exclusion",
                                        [STATUS_HUNG] = "hung",
                                        [STATUS_CRASHED] = "crashed"};
    const struct result *result = ranking->result;

    for (enum status status = STATUS_VIOLATED; status <= STATUS_CRASHED; status++) {
        const struct case_result *first = NULL;
        struct strings locks = {0};

        for (size_t i = 0; i < result->case_count; i++)
            if (result->cases[i].status == status) {
                first = first ? first : &result->cases[i];
                strings_add(&locks, result->cases[i].lock);
            }
        if (first)
            findings_add(findings, "failure", first,
                         intern_format("%s %s in %zu case%s, %s %s: %s.", list_text(&locks),
                                       deeds[status], locks.count, locks.count == 1 ? "" : "s",
                                       locks.count == 1 ? "with" : "first with",
                                       threads_text(first->params.threads), first->reason));
        strings_free(&locks);
    }
}

struct tally {
    size_t measured;
    size_t short_of_repeats;
    size_t wide;
    size_t numa_aware;
    size_t numa_aware_in_one_domain; /* on a machine that has no other */
    size_t caveats[CAVEAT_COUNT];
};

static struct tally count_cases(const struct ranking *ranking)
{
    struct tally tally = {0};

    for (size_t i = 0; i < ranking->entry_count; i++) {
        const struct entry *entry = &ranking->entries[i];
        const struct summary *rate = &entry->rate;

        if (entry->one->status != STATUS_OK)
            continue;
        tally.measured++;
        tally.short_of_repeats += !rate->is_interval;
        tally.wide += rate->is_interval && rate->high - rate->low > WIDE_INTERVAL * rate->median;
        tally.numa_aware += entry->one->flat != NULL;
        tally.numa_aware_in_one_domain += entry->one->flat && entry->one->domain_count < 2;
        for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++)
            tally.caveats[caveat] += case_has(entry->one, caveat);
    }
    return tally;
}

static void add_counted(struct strings *doubts, size_t count, size_t of, const char *clause)
{
    if (count == of && count > 0)
        strings_add(doubts, clause);
    else if (count > 0)
        strings_add(doubts, intern_format("in %zu of %zu cases %s", count, of, clause));
}

/* The warnings that neither a case nor the host's description repeats. */
static void add_run_warnings(struct strings *doubts, const struct strings *warnings)
{
    static const char *const labels[] = {"other-work: ", "quota: ", "stolen-time: "};

    for (size_t i = 0; i < warnings->count; i++)
        for (size_t label = 0; label < COUNT_OF(labels); label++)
            if (strncmp(warnings->items[i], labels[label], strlen(labels[label])) == 0)
                strings_add(doubts, warnings->items[i] + strlen(labels[label]));
}

static struct strings list_doubts(const struct result *result, const struct tally *tally)
{
    const char *governor = result->host.governor;
    struct strings doubts = {0};

    if (!result->complete)
        strings_add(&doubts, "the result is incomplete, since the run did not finish");
    add_counted(&doubts, tally->short_of_repeats, tally->measured,
                intern_format("there are too few repeats to rank the locks (it takes %d)",
                              REPEATS_FOR_INTERVAL));
    for (enum caveat caveat = 0; caveat < CAVEAT_COUNT; caveat++)
        add_counted(&doubts, tally->caveats[caveat], tally->measured, caveat_texts[caveat].meaning);
    if (10 * tally->wide >= tally->measured)
        add_counted(&doubts, tally->wide, tally->measured,
                    intern_format("the interval is wider than %.0f%% of the throughput, which more "
                                  "repeats or a quieter machine would narrow",
                                  100 * WIDE_INTERVAL));
    add_run_warnings(&doubts, &result->warnings);
    if (governor && strcmp(governor, "performance") != 0)
        strings_add(&doubts, intern_format("the %s governor may change the CPUs' speed", governor));
    if (tally->numa_aware > 0 &&
        (tally->numa_aware_in_one_domain == tally->numa_aware ||
         (result->host.numa_nodes == 1 && tally->caveats[CAVEAT_MADE_UP_DOMAINS] > 0)))
        strings_add(&doubts, "the run had one NUMA node, so it cannot tell whether a cohort lock "
                             "pays on several");
    return doubts;
}

void find_doubts(struct findings *findings, const struct ranking *ranking)
{
    const struct tally tally = count_cases(ranking);
    struct strings doubts = list_doubts(ranking->result, &tally);
    char *all = strings_join(&doubts, "; ");

    if (doubts.count > 0)
        findings_add(findings, "doubt", NULL, intern_format("Read with care: %s.", all));
    free(all);
    strings_free(&doubts);
}
