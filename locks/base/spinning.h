/* What the header of every spinning lock needs. All of it is freestanding. */
#ifndef LOCKBENCH_BASE_SPINNING_H
#define LOCKBENCH_BASE_SPINNING_H

#include "../plugin.h"
#include "atomic.h"
#include "single_threaded.h"
#include "wait.h"

#endif
