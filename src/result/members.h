/* The keys that the writer and the reader of a case share. */
#ifndef RESULT_MEMBERS_H
#define RESULT_MEMBERS_H

#include "base/record.h"

extern const struct member case_members[];
extern const struct member repeat_members[]; /* all metrics but throughput */
extern const struct member thread_members[]; /* all but the CPU and the operations */
extern const struct member handoff_members[];
extern const struct member switch_members[];
extern const struct member achieved_members[];
extern const struct member attempt_members[];

#endif
