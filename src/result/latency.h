/* The cache-line round trip between CPUs, as `topo --latency --json` writes it. */
#ifndef RESULT_LATENCY_H
#define RESULT_LATENCY_H

#include "base/document.h"
#include "result/host.h"

#define TOPOLOGY_FORMAT "lockbench-topology"
#define TOPOLOGY_VERSION 1

struct latency_map {
    struct host host;
    size_t count;          /* of the CPUs that were sampled */
    unsigned *cpus;        /* OS numbers */
    unsigned *domains;     /* of each of those */
    double *round_trip_ns; /* count by count; NaN on the diagonal */
};

void latency_map_alloc(struct latency_map *map, size_t count);
void latency_map_free(struct latency_map *map);

/* One more than the highest domain. */
unsigned latency_domain_count(const struct latency_map *map);
/* The median over the pairs with a CPU in each domain, or NaN if there is none. */
double latency_between(const struct latency_map *map, unsigned first, unsigned second);

/* Adds "host" and "latency" to a topology document. */
void latency_map_put(json_t *root, const struct latency_map *map);
/* The caller frees the map, even after a failure. */
bool latency_map_read(struct latency_map *map, const struct document *document,
                      struct error *error);

#endif
