/* For the forms that cannot return an error. Not installed. */
#ifndef LOCKBENCH_SYNC_MISUSE_H
#define LOCKBENCH_SYNC_MISUSE_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Going on would run a critical section without its lock. */
static inline void abort_on_misuse(const char *what, int error)
{
    if (error == 0)
        return;
    fprintf(stderr, "liblockbench: %s: %s; see lb_guard(3)\n", what, strerror(error));
    abort();
}

#endif
