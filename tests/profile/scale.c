/* Scenes that press on the profiler's limits. */
#include "profile/planted.h"

#include <stdlib.h>

static pthread_mutex_t visited = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t global_array[10000];

static SITE void take_each(pthread_mutex_t *mutexes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        MUST(pthread_mutex_lock(&mutexes[i]));
        MUST(pthread_mutex_unlock(&mutexes[i]));
    }
}

static void take_heap(size_t count)
{
    pthread_mutex_t *mutexes = calloc(count, sizeof *mutexes);

    take_each(mutexes, count);
    free(mutexes);
}

static void million(void)
{
    take_heap(1000000);
}

static void too_many(void)
{
    take_heap(2200000);
}

static void globals(void)
{
    take_each(global_array, sizeof global_array / sizeof *global_array);
}

static void *visit(void *unused)
{
    take_each(&visited, 1);
    return unused;
}

static void short_threads(void)
{
    for (int i = 0; i < 5000; i += 10) {
        pthread_t threads[10];

        for (int j = 0; j < 10; j++)
            threads[j] = start(visit, NULL);
        for (int j = 0; j < 10; j++)
            finish(threads[j]);
    }
}

const struct scene scale_scenes[] = {
    {"million", million},
    {"too-many", too_many},
    {"globals", globals},
    {"threads", short_threads},
    {0},
};
