#include "machine/round_trip.h"

#include <lockbench/base/atomic.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/child.h"
#include "stats/summary.h"

/* A line's address decides which part of the cache serves it, so each batch uses another. */
enum {
    BATCHES = 15,
    TRIPS = 100
};

struct rally {
    struct {
        _Alignas(LB_CACHE_LINE) atomic_uint value;
    } lines[BATCHES];
    const struct topology *topology;
    unsigned cpus[2];
    pthread_barrier_t bound;
    atomic_bool astray;
    double trip_ns[BATCHES];
};

static bool take_place(struct rally *rally, int side)
{
    if (!topology_bind(rally->topology, rally->cpus[side]))
        rally->astray = true;
    pthread_barrier_wait(&rally->bound);
    return !rally->astray;
}

/* It does not pause, which would add its own delay to the figure. */
static void await(atomic_uint *line, unsigned value)
{
    while (atomic_load_explicit(line, memory_order_relaxed) != value)
        ;
}

static void *answer(void *context)
{
    struct rally *rally = context;

    if (!take_place(rally, 1))
        return NULL;
    for (int batch = 0; batch < BATCHES; batch++)
        for (unsigned trip = 0; trip < TRIPS; trip++) {
            await(&rally->lines[batch].value, 2 * trip + 1);
            atomic_store_explicit(&rally->lines[batch].value, 2 * trip + 2, memory_order_relaxed);
        }
    return NULL;
}

static void serve(struct rally *rally)
{
    if (!take_place(rally, 0))
        return;
    for (int batch = 0; batch < BATCHES; batch++) {
        const uint64_t start = monotonic_ns();

        for (unsigned trip = 0; trip < TRIPS; trip++) {
            atomic_store_explicit(&rally->lines[batch].value, 2 * trip + 1, memory_order_relaxed);
            await(&rally->lines[batch].value, 2 * trip + 2);
        }
        rally->trip_ns[batch] = (double)(monotonic_ns() - start) / TRIPS;
    }
}

static bool measure_pair(const struct topology *topology, unsigned first, unsigned second,
                         double *ns, struct error *error)
{
    struct rally rally = {.topology = topology, .cpus = {first, second}};
    pthread_t other;

    pthread_barrier_init(&rally.bound, NULL, 2);
    topology_unbind(topology);

    const int cause = pthread_create(&other, NULL, answer, &rally);

    if (cause == 0) {
        serve(&rally);
        pthread_join(other, NULL);
        *ns = round(summarize(rally.trip_ns, BATCHES).median * 10) / 10;
    }
    pthread_barrier_destroy(&rally.bound);
    if (cause != 0)
        return FAIL(error, "cannot start a thread: %s", strerror(cause));
    return !rally.astray || FAIL(error, "cannot pin threads to CPUs %u and %u", first, second);
}

bool round_trip_measure(struct latency_map *map, const struct topology *topology,
                        struct error *error)
{
    for (size_t i = 0; i < map->count; i++)
        for (size_t j = 0; j < i; j++) {
            double *ns = &map->round_trip_ns[i * map->count + j];

            if (!measure_pair(topology, map->cpus[i], map->cpus[j], ns, error))
                return false;
            map->round_trip_ns[j * map->count + i] = *ns;
        }
    topology_unbind(topology);
    return true;
}

static bool is_repeat(const struct placement *placement, unsigned index)
{
    for (unsigned i = 0; i < index; i++)
        if (placement->slots[i].cpu == placement->slots[index].cpu)
            return true;
    return false;
}

void round_trip_choose(struct latency_map *map, const struct placement *placement)
{
    const unsigned share = placement->cpu_count <= MAX_SAMPLED_CPUS ? MAX_SAMPLED_CPUS
                           : placement->domain_count < MAX_SAMPLED_CPUS
                               ? MAX_SAMPLED_CPUS / placement->domain_count
                               : 1;
    struct slot *chosen = xcalloc(placement->slot_count, sizeof *chosen);
    size_t count = 0;

    for (unsigned domain = 0; domain < placement->domain_count; domain++) {
        struct slot *members = &chosen[count];
        size_t member_count = 0;

        for (unsigned i = 0; i < placement->slot_count; i++)
            if (placement->slots[i].domain == domain && !is_repeat(placement, i))
                members[member_count++] = placement->slots[i];

        const size_t kept = member_count < share ? member_count : share;

        for (size_t i = 0; i < kept; i++)
            members[i] = members[i * member_count / kept];
        count += kept;
    }
    latency_map_alloc(map, count);
    for (size_t i = 0; i < count; i++) {
        map->cpus[i] = chosen[i].cpu;
        map->domains[i] = chosen[i].domain;
    }
    free(chosen);
}
