#include "profile/totals.h"

#include <stdlib.h>
#include <string.h>

#include "base/units.h"

#define MAX_STACKS_LISTED 256
#define MAX_THREADS_LISTED 256
/* A thread with less than this share of the busiest one's acquisitions is left out of a replay. */
#define BUSY_SHARE 0.05

/* By the region's own numbers. */
struct shares {
    uint64_t by_slot[REGION_SLOTS];
    struct profile_thread by_thread[REGION_THREADS];
    bool asked[REGION_THREADS];
    uint64_t unlisted_threads;
};

/* The sum of a run of cells that differ only in their slot. */
struct total {
    struct cell_key key;
    uint64_t count, timed, max_ns;
    double ns;
};

static size_t sum_run(const struct region_cell *cells, size_t count, struct total *total)
{
    size_t used = 0;

    *total = (struct total){.key = cells->key};
    for (; used < count && cells[used].key.tally == cells->key.tally &&
           cells[used].key.mode == cells->key.mode && cells[used].key.item == cells->key.item;
         used++) {
        total->count += cells[used].count;
        total->timed += cells[used].timed;
        total->ns += (double)cells[used].ns;
        total->max_ns = cells[used].max_ns > total->max_ns ? cells[used].max_ns : total->max_ns;
    }
    return used;
}

static void add_bucket(struct timings *timings, const struct total *total)
{
    struct histogram *histogram = &timings->histogram;

    if (total->key.item >= region_bucket(MAX_EXACT_COUNT))
        return;
    *APPEND(histogram->buckets, histogram->count) = (struct bucket){
        region_bucket_low(total->key.item), region_bucket_low(total->key.item + 1U), total->count};
    histogram->samples += total->count;
    histogram->sum += total->ns;
    histogram->max = total->max_ns;
    timings->timed += total->timed;
}

static void add_count(struct profile_lock *lock, struct shares *shares, const struct total *total)
{
    struct profile_op *op = &lock->ops[total->key.mode];
    struct profile_thread *thread = &shares->by_thread[total->key.item % REGION_THREADS];

    switch (total->key.tally) {
    case TALLY_ACQUIRED:
        op->acquisitions += total->count;
        thread->acquisitions += total->count;
        shares->asked[total->key.item % REGION_THREADS] = true;
        break;
    case TALLY_CONTENDED:
        op->contended += total->count;
        thread->contended += total->count;
        thread->total_wait_ns += total->ns;
        lock->total_wait_ns += total->ns;
        break;
    case TALLY_INSTANCES:
        lock->instances += total->count;
        break;
    case TALLY_FAILED_TRY:
        lock->failed_tries += total->count;
        break;
    case TALLY_UNLISTED:
        shares->unlisted_threads += total->count;
        break;
    case TALLY_TIMEOUT:
    case TALLY_UNFINISHED:
        *(total->key.tally == TALLY_TIMEOUT ? &lock->timeouts : &lock->unfinished_waits) +=
            total->count;
        lock->total_wait_ns += total->ns;
        break;
    case TALLY_CONDITION:
        lock->condition_waits += total->count;
        lock->condition_wait_ns += total->ns;
        break;
    case TALLY_WAIT:
        add_bucket(&op->wait, total);
        break;
    case TALLY_HOLD:
        add_bucket(&op->hold, total);
        break;
    default:
        add_bucket(&op->think, total);
    }
}

/* Past the limit, stacks lose their outer frames, so that the totals of each site stay whole. */
static void shorten_rare_stacks(struct profile_sites *sites)
{
    sites_sort(sites);
    if (sites->count <= MAX_STACKS_LISTED)
        return;

    const struct profile_sites rare = {sites->items + MAX_STACKS_LISTED,
                                       sites->count - MAX_STACKS_LISTED};
    struct profile_sites merged = sites_without_stacks(&rare);

    for (size_t i = 0; i < rare.count; i++)
        strings_free(&rare.items[i].stack);
    for (size_t i = 0; i < merged.count; i++) {
        rare.items[i] = merged.items[i];
        strings_add(&rare.items[i].stack, merged.items[i].site);
    }
    sites->count = MAX_STACKS_LISTED + merged.count;
    free(merged.items);
    sites_sort(sites);
}

static unsigned count_busy_threads(const struct profile_lock *lock, const struct shares *shares)
{
    uint64_t most = 0;
    unsigned busy = 0;

    for (size_t slot = 0; slot < REGION_SLOTS; slot++)
        most = shares->by_slot[slot] > most ? shares->by_slot[slot] : most;
    for (size_t slot = 0; most > 0 && slot < REGION_SLOTS; slot++)
        busy += (double)shares->by_slot[slot] >= BUSY_SHARE * (double)most;
    return busy == 1 && lock->contended > 0 ? 2 : busy;
}

static int by_process(const void *left, const void *right)
{
    const struct profile_thread *a = left;
    const struct profile_thread *b = right;

    return (a->pid > b->pid) - (a->pid < b->pid);
}

static int by_wait(const void *left, const void *right)
{
    const struct profile_thread *a = left;
    const struct profile_thread *b = right;

    if (a->total_wait_ns != b->total_wait_ns)
        return a->total_wait_ns > b->total_wait_ns ? -1 : 1;
    if (a->acquisitions != b->acquisitions)
        return a->acquisitions > b->acquisitions ? -1 : 1;
    return (a->tid > b->tid) - (a->tid < b->tid);
}

static void list_threads(struct profile_lock *lock, const struct shares *shares,
                         const struct region *region)
{
    struct profile_thread *threads = NULL;
    size_t count = 0;

    for (size_t i = 1; i < REGION_THREADS; i++) {
        if (!shares->asked[i])
            continue;

        struct profile_thread *thread = APPEND(threads, count);

        *thread = shares->by_thread[i];
        thread->name = intern_format("%.*s", THREAD_NAME_SIZE, region->threads[i].name);
        thread->pid = (unsigned)region->threads[i].pid;
        thread->tid = (unsigned)region->threads[i].tid;
    }

    /* An unlisted thread was counted for each of the lock's groups that it used. */
    const unsigned all = atomic_load(&region->last_thread);
    const uint64_t unlisted = all < REGION_THREADS ? 0 : all - REGION_THREADS + 1;

    lock->threads =
        count + (shares->unlisted_threads < unlisted ? shares->unlisted_threads : unlisted);
    lock->processes = 1;
    if (!threads)
        return;
    qsort(threads, count, sizeof *threads, by_process);
    for (size_t i = 1; i < count; i++)
        lock->processes += threads[i].pid != threads[i - 1].pid;
    qsort(threads, count, sizeof *threads, by_wait);
    lock->per_thread_count = count < MAX_THREADS_LISTED ? count : MAX_THREADS_LISTED;
    lock->per_thread = xreallocarray(threads, lock->per_thread_count, sizeof *threads);
}

static void sum_modes(struct profile_lock *lock)
{
    for (size_t mode = 0; mode < LOCK_MODES; mode++) {
        struct profile_op *op = &lock->ops[mode];

        /* A thread can die between counting the wait and counting the acquisition. */
        if (op->contended > op->acquisitions)
            op->acquisitions = op->contended;
        lock->acquisitions += op->acquisitions;
        lock->contended += op->contended;
    }
}

void total_lock(struct profile_lock *lock, const struct region_cell *cells, size_t count,
                const struct region *region, struct names *names, unsigned depth)
{
    struct shares *shares = xcalloc(1, sizeof *shares);

    for (size_t i = 0; i < count; i++)
        if (cells[i].key.tally == TALLY_ACQUIRED)
            shares->by_slot[cells[i].key.slot % REGION_SLOTS] += cells[i].count;
    for (size_t at = 0; at < count;) {
        struct total total;

        at += sum_run(cells + at, count - at, &total);
        if (total.key.tally < TALLY_WAITER) {
            add_count(lock, shares, &total);
            continue;
        }

        struct profile_sites *sites = &lock->sites[total.key.tally - TALLY_WAITER];

        *APPEND(sites->items, sites->count) =
            (struct profile_site){names_site(names, total.key.item, depth),
                                  names_stack(names, total.key.item), total.count, total.ns};
    }
    sum_modes(lock);
    for (size_t role = 0; role < SITE_ROLES; role++)
        shorten_rare_stacks(&lock->sites[role]);
    lock->busy_threads = count_busy_threads(lock, shares);
    list_threads(lock, shares, region);
    free(shares);
}
