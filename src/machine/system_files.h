/* Small files under /proc and /sys. */
#ifndef MACHINE_SYSTEM_FILES_H
#define MACHINE_SYSTEM_FILES_H

/* The first line, trimmed and interned; NULL if it cannot be read. */
const char *system_text(const char *path);

/* What follows `start` on the first line that begins with it, from malloc; or NULL. */
char *system_line(const char *path, const char *start);

#endif
