/* Runs a whole plan: repeats interleaved in seeded random order, with checkpoints and progress. */
#ifndef ENGINE_SWEEP_H
#define ENGINE_SWEEP_H

#include "engine/runner.h"

struct sweep {
    const struct plan *plan;
    struct result *result;  /* with one case for each of the plan's, in its order */
    const char *checkpoint; /* the file to keep up to date, or NULL */
    bool quiet;
};

/* Measures the repeats that are missing, until a stop signal, and sets result->complete. */
bool sweep_run(const struct sweep *sweep, struct runner *runner, struct error *error);

#endif
