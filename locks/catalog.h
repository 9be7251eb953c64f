/* The built-in lock types. Part of the executable, since it names the system's adapters too. */
#ifndef LOCKBENCH_CATALOG_H
#define LOCKBENCH_CATALOG_H

#include "plugin.h"

/* Ends with NULL. */
extern const struct lb_lock_type *const lb_catalog[];

#endif
