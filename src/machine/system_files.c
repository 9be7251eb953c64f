#include "machine/system_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

char *system_line(const char *path, const char *start)
{
    FILE *file = fopen(path, "re");
    char *line = NULL;
    char *found = NULL;
    size_t size = 0;

    if (!file)
        return NULL;
    while (!found && getline(&line, &size, file) > 0)
        if (strncmp(line, start, strlen(start)) == 0)
            found = xstrndup(line + strlen(start), strcspn(line + strlen(start), "\n"));
    free(line);
    fclose(file);
    return found;
}

const char *system_text(const char *path)
{
    char *line = system_line(path, "");
    const char *text = line ? text_trim(line) : NULL;

    free(line);
    return text;
}
