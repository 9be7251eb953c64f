/* Files that are replaced whole or not at all. "-" is standard output. */
#ifndef BASE_OUTPUT_H
#define BASE_OUTPUT_H

#include <stdio.h>

#include "base/error.h"

struct output {
    FILE *file;
    const char *path;
    char *target;    /* the path with links followed; NULL for a stream */
    char *temporary; /* beside the target */
};

bool output_is_standard(const char *path);
/* Standard output, a pipe or a device: it is written in place, and so only once. */
bool output_is_stream(const char *path);
/* Finds a path that cannot be written, and changes nothing. */
bool output_probe(const char *path, struct error *error);
/* Refuses an output that is the same file as an input, which may be NULL. */
bool output_spares(const char *path, const char *input, struct error *error);

bool output_open(struct output *output, const char *path, struct error *error);
/* Puts the file in place. After a failed write it leaves the earlier file as it was. */
bool output_close(struct output *output, struct error *error);

/* A new path, results/DATE-TIME-PID followed by the suffix and .json; NULL if results/ cannot be
 * made. */
const char *output_dated_path(const char *suffix, struct error *error);

/* Makes a folder and its parents. */
bool make_folders(const char *path, struct error *error);

#endif
