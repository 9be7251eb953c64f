/* Strings: lists, names as people type them, and text that is safe to print. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/alloc.h"

/* One shared copy that lasts until exit, so that structures which hold it need no owner. */
NEVER_NULL const char *intern(const char *text);
NEVER_NULL PRINTF_LIKE(1, 2) const char *intern_format(const char *format, ...);

/* A list of interned strings; zeroed is empty. */
struct strings {
    const char **items;
    size_t count;
};

void strings_add(struct strings *list, const char *text);
/* Adds each trimmed piece between any of the separators, empty pieces too. */
void strings_split(struct strings *list, const char *text, const char *separators);
bool strings_contain(const struct strings *list, const char *text);
NEVER_NULL char *strings_join(const struct strings *list, const char *separator);
/* The same, interned; it frees the list. */
NEVER_NULL const char *strings_finish(struct strings *list, const char *separator);
void strings_free(struct strings *list);

/* Without surrounding white space, no-break spaces included. Interned. */
NEVER_NULL const char *text_trim(const char *text);
/* Trimmed, in lower case and with '-' for '_'. Interned. */
NEVER_NULL const char *name_fold(const char *name);
/* Equal but for letter case and '_' against '-'. */
bool name_equal(const char *a, const char *b);
/* `; did you mean "NAME"?` for the closest candidate, or "" if none is close. Interned. */
NEVER_NULL const char *name_suggest(const char *typed, const struct strings *candidates);

/* A copy in valid UTF-8 with control characters spelled out, such as \n and \x1b. */
NEVER_NULL char *text_printable(const char *text);
/* A copy in valid UTF-8, with U+FFFD for each byte that is not. */
NEVER_NULL char *text_valid_utf8(const char *text);
/* The number of characters in UTF-8 text. */
size_t text_length(const char *text);
/* A copy that a POSIX shell reads as one word. */
NEVER_NULL char *text_shell_quote(const char *text);

#endif
