#include "base/paths.h"

#include <libgen.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/text.h"
#include "install-dirs.h"

/* `relative` below the executable's folder if it is there, and otherwise NULL. */
static const char *near_executable(const char *relative)
{
    char *executable = realpath("/proc/self/exe", NULL);
    const char *path = executable ? intern_format("%s/%s", dirname(executable), relative) : NULL;

    free(executable);
    return path && access(path, F_OK) == 0 ? path : NULL;
}

const char *data_path(const char *relative)
{
    /* Only a build tree has this link, which leads to locks/ in the source. */
    const char *folder = near_executable("include/lockbench/../workloads/..");

    if (!folder)
        folder = near_executable("../share/lockbench");

    char *real = folder ? realpath(folder, NULL) : NULL;
    const char *path = intern_format("%s/%s", real ? real : PKGDATADIR, relative);

    free(real);
    return path;
}

const char *library_path(const char *name, const char *built)
{
    const char *path = near_executable(built);

    if (!path)
        path = near_executable(intern_format("../lib/lockbench/%s", name));
    return path ? path : intern_format("%s/%s", PKGLIBDIR, name);
}
