/* A profiled lock as a workload that `lockbench run` takes. */
#ifndef PROFILE_REPLAY_H
#define PROFILE_REPLAY_H

#include "profile/profile.h"

/* The workload file's object, or NULL. Adds to `notes` where the replay and the program differ. */
json_t *replay_workload(const struct profile *profile, const struct profile_lock *lock,
                        struct strings *notes, struct error *error);

#endif
