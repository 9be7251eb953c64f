#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"

static bool cannot_write(const char *path, int cause, struct error *error)
{
    return FAIL(error, "%s: cannot write it: %s%s", path, strerror(cause),
                cause == ENOENT ? "; create its folder or choose another path" : "");
}

bool output_is_standard(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

bool output_is_stream(const char *path)
{
    struct stat status;

    return output_is_standard(path) ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static void release(struct output *output)
{
    free(output->target);
    free(output->temporary);
    *output = (struct output){0};
}

/* Gives 0 or an error number. */
static int open_beside(struct output *output)
{
    struct stat status;
    const mode_t mask = umask(0);

    umask(mask);
    if (!*output->path)
        return ENOENT;
    if (stat(output->path, &status) != 0) {
        if (errno != ENOENT)
            return errno;
        status.st_mode = 0666 & ~mask;
    } else if (S_ISDIR(status.st_mode)) {
        return EISDIR;
    } else if (access(output->path, W_OK) != 0) {
        return errno;
    }
    output->target = realpath(output->path, NULL);
    if (!output->target)
        output->target = xstrdup(output->path);

    const char *slash = strrchr(output->target, '/');

    output->temporary = xformat("%.*s.lockbench-XXXXXX",
                                slash ? (int)(slash - output->target) + 1 : 0, output->target);

    const int descriptor = mkstemp(output->temporary);

    if (descriptor < 0)
        return errno;
    fchmod(descriptor, status.st_mode & 0777);
    output->file = fdopen(descriptor, "w");
    return output->file ? 0 : errno;
}

bool output_open(struct output *output, const char *path, struct error *error)
{
    int cause = 0;

    *output = (struct output){.path = path};
    if (output_is_stream(path)) {
        output->file = output_is_standard(path) ? stdout : fopen(path, "we");
        cause = errno;
    } else {
        cause = open_beside(output);
    }
    if (output->file)
        return true;
    release(output);
    return cannot_write(path, cause, error);
}

/* For a file that can be written but not replaced, such as one mounted into a container. */
static int copy_over(const struct output *output)
{
    const int from = open(output->temporary, O_RDONLY | O_CLOEXEC);
    const int to = from < 0 ? -1 : open(output->target, O_WRONLY | O_TRUNC | O_CLOEXEC);
    ssize_t copied = to < 0 ? -1 : 1;

    while (copied > 0)
        copied = sendfile(to, from, NULL, (size_t)1 << 30);

    const int cause = copied < 0 ? errno : 0;

    close(from);
    close(to);
    return cause;
}

bool output_close(struct output *output, struct error *error)
{
    int cause = 0;

    if (fflush(output->file) != 0 || ferror(output->file) ||
        (output->target && fsync(fileno(output->file)) != 0))
        cause = errno ? errno : EIO;
    if (output->file == stdout)
        clearerr(stdout); /* it is reported here, and need not be again at exit */
    else if (fclose(output->file) != 0 && !cause)
        cause = errno;
    if (output->target && (cause || rename(output->temporary, output->target) != 0)) {
        if (!cause)
            cause = errno == EBUSY || errno == EPERM ? copy_over(output) : errno;
        unlink(output->temporary);
    }

    const bool written = !cause || cannot_write(output->path, cause, error);

    release(output);
    return written;
}

bool output_probe(const char *path, struct error *error)
{
    struct output output;

    if (output_is_stream(path))
        return output_is_standard(path) || access(path, W_OK) == 0 ||
               cannot_write(path, errno, error);
    if (!output_open(&output, path, error))
        return false;

    /* A full disk still lets an empty file be made. */
    const int cause = fputc('\n', output.file) == EOF || fflush(output.file) != 0 ? errno : 0;

    fclose(output.file);
    if (output.temporary)
        unlink(output.temporary);
    release(&output);
    return !cause || cannot_write(path, cause, error);
}

bool output_spares(const char *path, const char *input, struct error *error)
{
    struct stat written;
    struct stat read;

    if (input && !output_is_stream(path) && stat(path, &written) == 0 && stat(input, &read) == 0 &&
        written.st_dev == read.st_dev && written.st_ino == read.st_ino)
        return FAIL(error, "%s: writing it would destroy the input %s; choose another path", path,
                    input);
    return true;
}

bool make_folders(const char *path, struct error *error)
{
    char *folder = xformat("%s/", path);
    struct stat status;
    int cause = ENOTDIR;

    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder, 0777) != 0 && errno != EEXIST)
            cause = errno;
        *slash = '/';
    }
    free(folder);
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return true;
    return FAIL(error, "%s: cannot make this folder: %s", path, strerror(cause));
}

const char *output_dated_path(const char *suffix, struct error *error)
{
    const time_t now = time(NULL);
    char date[32];

    if (!make_folders("results", error)) {
        error_set(error, "%s; choose another path with -o", intern(error->text));
        return NULL;
    }
    strftime(date, sizeof date, "%Y-%m-%d-%H%M%S", localtime(&now));
    /* Two runs may start in the same second. */
    return intern_format("results/%s-%ld%s.json", date, (long)getpid(), suffix);
}
