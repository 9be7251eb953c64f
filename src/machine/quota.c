#include "machine/quota.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "machine/system_files.h"

/* NaN for "max", -1 or no file. */
static double folder_quota(const char *folder)
{
    const char *allowed = system_text(intern_format("%s/cpu.max", folder));
    const char *period = allowed ? strchr(allowed, ' ') : NULL;

    if (!allowed) {
        allowed = system_text(intern_format("%s/cpu.cfs_quota_us", folder));
        period = system_text(intern_format("%s/cpu.cfs_period_us", folder));
    }
    if (!allowed || !period || strtod(allowed, NULL) <= 0 || strtod(period, NULL) <= 0)
        return NAN;
    return strtod(allowed, NULL) / strtod(period, NULL);
}

/* Looks at `group` and each group above it. */
static void tighten(struct quota *quota, const char *mount, char *group)
{
    for (char *slash = group; slash;) {
        const char *folder = intern_format("%s%s", mount, group);
        const double cpus = folder_quota(folder);

        if (!isnan(cpus) && !(quota->cpus <= cpus))
            *quota = (struct quota){cpus, intern_format("%s/cpu.stat", folder)};
        if ((slash = strrchr(group, '/')))
            *slash = '\0';
    }
}

struct quota quota_find(const char *root)
{
    struct quota quota = {NAN, NULL};
    FILE *file = fopen(intern_format("%s/proc/self/cgroup", root), "re");
    char *line = NULL;
    size_t size = 0;

    /* Each line is NUMBER:CONTROLLERS:GROUP, and version 2 names no controllers. */
    while (file && getline(&line, &size, file) > 0) {
        char *rest = line;

        strsep(&rest, ":");

        const char *controllers = strsep(&rest, ":");

        if (rest && (!*controllers || strstr(intern_format(",%s,", controllers), ",cpu,")))
            tighten(&quota, intern_format("%s/sys/fs/cgroup/%s", root, controllers),
                    strsep(&rest, "\n"));
    }
    free(line);
    if (file)
        fclose(file);
    return quota;
}

uint64_t quota_throttles(const struct quota *quota)
{
    char *line = quota->stat_path ? system_line(quota->stat_path, "nr_throttled ") : NULL;
    const uint64_t count = line ? strtoull(line, NULL, 10) : 0;

    free(line);
    return count;
}
