#include "workload/thread_counts.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"

/* With `cpus` 0, a count that depends on the machine comes out as 0. */
static bool parse_one(const char *text, unsigned cpus, uint64_t *count, struct error *error)
{
    const int length = (int)strlen(text);
    double times = 1;

    if (strcmp(text, "max") != 0) {
        if (!isdigit((unsigned char)*text) && *text != '-' && *text != '+')
            return FAIL(
                error, "\"%s\" is not a thread count; write it like 4, 1-8, max, 2x or auto", text);
        if (text[length - 1] != 'x')
            return parse_count(text, 1, MAX_THREADS, count, error);
        if (!parse_number(intern_format("%.*s", length - 1, text), 0.001, MAX_THREADS, &times,
                          error))
            return false;
    }
    *count = (uint64_t)ceil(times * cpus);
    return *count <= MAX_THREADS || FAIL(error, "%s is %ju threads here, and the limit is %d", text,
                                         (uintmax_t)*count, MAX_THREADS);
}

static bool parse_range(const char *text, unsigned cpus, uint64_t *first, uint64_t *last,
                        struct error *error)
{
    const char *dash = *text ? strchrnul(text + 1, '-') : text;

    if (!parse_one(text_trim(intern_format("%.*s", (int)(dash - text), text)), cpus, first,
                   error) ||
        !parse_one(*dash ? text_trim(dash + 1) : text, cpus, last, error))
        return false;
    return *first <= *last || *last == 0 ||
           FAIL(error, "%s runs backwards, from %ju to %ju", text, (uintmax_t)*first,
                (uintmax_t)*last);
}

static bool follows_topology(const char *word)
{
    return strcmp(word, "auto") == 0 || strcmp(word, "boundaries") == 0;
}

bool thread_counts_check(const char *text, struct error *error)
{
    uint64_t first;
    uint64_t last;

    return follows_topology(name_fold(text)) ||
           parse_range(name_fold(text), 0, &first, &last, error);
}

static void choose(struct thread_counts *counts, unsigned count, unsigned cpus)
{
    if (count >= 1 && count <= cpus && count <= MAX_THREADS)
        counts->chosen[count] = true;
}

/*
 * "auto" is a handful of counts on any machine: 1, 2 and powers of 4 within the first domain, and
 * the ends of that domain, of the first package, of the cores and of the CPUs.
 */
static void add_landmarks(struct thread_counts *counts, bool every_boundary,
                          const struct placement *placement, const struct topology *topology)
{
    const unsigned cpus = placement->cpu_count;
    const struct cpu *first = topology_cpu(topology, placement->slots[0].cpu);
    unsigned domain_start = 0;
    bool in_first_package = true;

    choose(counts, 1, cpus);
    choose(counts, 2, cpus);
    choose(counts, cpus, cpus);
    for (unsigned count = 1; count <= cpus; count++) {
        const struct cpu *next =
            count < cpus ? topology_cpu(topology, placement->slots[count].cpu) : NULL;
        const bool cores_end = !next || next->sibling > 0;
        const bool domain_ends =
            cores_end || placement->slots[count].domain != placement->slots[count - 1].domain;

        if (domain_start == 0 && (count & (count - 1)) == 0 && count % 3 == 1)
            choose(counts, count, cpus);
        if (cores_end || (domain_ends && (domain_start == 0 || every_boundary)) ||
            (in_first_package && next->group[LEVEL_PACKAGE] != first->group[LEVEL_PACKAGE]))
            choose(counts, count, cpus);
        if (every_boundary && domain_ends && !cores_end)
            choose(counts, count + 1, cpus);
        if (every_boundary && domain_ends && placement->domain_count <= 4)
            choose(counts, (domain_start + count) / 2, cpus);
        if (cores_end)
            break;
        domain_start = domain_ends ? count : domain_start;
        in_first_package =
            in_first_package && next->group[LEVEL_PACKAGE] == first->group[LEVEL_PACKAGE];
    }
}

bool thread_counts_add(struct thread_counts *counts, const char *text,
                       const struct placement *placement, const struct topology *topology,
                       struct error *error)
{
    const char *word = name_fold(text);
    uint64_t first;
    uint64_t last;

    if (follows_topology(word)) {
        add_landmarks(counts, strcmp(word, "boundaries") == 0, placement, topology);
        return true;
    }
    if (!parse_range(word, placement->cpu_count, &first, &last, error))
        return false;
    for (uint64_t count = first; count <= last; count++)
        counts->chosen[count] = true;
    return true;
}
