/* C++ names as people write them. */
#ifndef PROFILE_DEMANGLE_H
#define PROFILE_DEMANGLE_H

#include <stdbool.h>

/* Without parameters and template arguments; interned. Any other name comes back as it is. */
const char *demangle(const char *name);

/* Whether a mangled name belongs to the C++ library or Boost, whose locks wrap pthreads'. */
bool is_library_wrapper(const char *name);

#endif
