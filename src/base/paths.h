/* Where lockbench's own files are: in a build tree, or under a prefix even if it has been moved. */
#ifndef BASE_PATHS_H
#define BASE_PATHS_H

/* A path below $(pkgdatadir), which mirrors the source tree: "workloads", "scripts/plot". */
const char *data_path(const char *relative);

/* A file in $(pkglibdir), or `built` below the top of the build tree when run from there. */
const char *library_path(const char *name, const char *built);

#endif
