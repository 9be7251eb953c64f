#include "base/text.h"

#include <ctype.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int compare_text(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* Interns a string from malloc, which it takes over. */
static const char *intern_owned(char *text)
{
    static void *pool;
    char *const *found = tsearch(text, &pool, compare_text);

    if (!found || *found == text)
        return text;
    free(text);
    return *found;
}

const char *intern(const char *text)
{
    return intern_owned(xstrdup(text));
}

const char *intern_format(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *text = xvformat(format, arguments);
    va_end(arguments);
    return intern_owned(text);
}

void strings_add(struct strings *list, const char *text)
{
    *APPEND(list->items, list->count) = intern(text);
}

void strings_split(struct strings *list, const char *text, const char *separators)
{
    char *copy = xstrdup(text);

    for (char *rest = copy; rest;)
        strings_add(list, text_trim(strsep(&rest, separators)));
    free(copy);
}

bool strings_contain(const struct strings *list, const char *text)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], text) == 0)
            return true;
    return false;
}

char *strings_join(const struct strings *list, const char *separator)
{
    size_t size = 1;

    for (size_t i = 0; i < list->count; i++)
        size += strlen(list->items[i]) + strlen(separator);

    char *joined = xcalloc(size, 1);
    char *end = joined;

    for (size_t i = 0; i < list->count; i++)
        end = stpcpy(stpcpy(end, i ? separator : ""), list->items[i]);
    return joined;
}

const char *strings_finish(struct strings *list, const char *separator)
{
    char *joined = strings_join(list, separator);
    const char *text = intern(joined);

    free(joined);
    strings_free(list);
    return text;
}

void strings_free(struct strings *list)
{
    free((void *)list->items);
    *list = (struct strings){0};
}

/* The length of the space at the start or the end of the text, or 0. */
static size_t space_length(const char *text, size_t length, bool at_end)
{
    static const char *const spaces[] = {" ", "\t", "\r", "\n", "\xc2\xa0", "\xe2\x80\xaf"};

    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        const size_t size = strlen(spaces[i]);

        if (size <= length && memcmp(text + (at_end ? length - size : 0), spaces[i], size) == 0)
            return size;
    }
    return 0;
}

const char *text_trim(const char *text)
{
    size_t length = strlen(text);
    size_t space;

    while ((space = space_length(text, length, false)) > 0) {
        text += space;
        length -= space;
    }
    while ((space = space_length(text, length, true)) > 0)
        length -= space;
    return intern_owned(xstrndup(text, length));
}

static char fold(char c)
{
    return (char)(c == '_' ? '-' : tolower((unsigned char)c));
}

const char *name_fold(const char *name)
{
    char *folded = xstrdup(text_trim(name));

    for (char *c = folded; *c; c++)
        *c = fold(*c);
    return intern_owned(folded);
}

bool name_equal(const char *a, const char *b)
{
    for (; *a && fold(*a) == fold(*b); a++)
        b++;
    return *a == *b;
}

enum {
    LONGEST_COMPARED = 48
};

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Edits that turn one name into the other, with a swap of neighbours counted as one. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST_COMPARED);
    const size_t columns = strnlen(b, LONGEST_COMPARED);
    size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};

    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

const char *name_suggest(const char *typed, const struct strings *candidates)
{
    const char *best = NULL;
    size_t best_distance = smaller(strlen(typed) / 3 + 2, 4);

    for (size_t i = 0; i < candidates->count; i++) {
        const size_t distance = edit_distance(typed, candidates->items[i]);

        if (distance < best_distance) {
            best = candidates->items[i];
            best_distance = distance;
        }
    }
    return best ? intern_format("; did you mean \"%s\"?", best) : "";
}

/* The length of the well-formed character at the start of the text, or 0. */
static size_t decode(const char *text, unsigned *code)
{
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;

    *code = bytes[0];
    if (*code < 0x80)
        return 1;
    if (*code < 0xc0 || *code > 0xf4)
        return 0;

    const size_t length = *code >= 0xf0 ? 4 : *code >= 0xe0 ? 3 : 2;

    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3fU);
    }
    if (*code < least[length] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
        return 0;
    return length;
}

/* Controls, the marks that reorder or break a line, and what XML forbids. */
static bool is_control(unsigned code)
{
    return code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069) || code == 0xfffe || code == 0xffff;
}

static char *clean(const char *text, bool spell_controls)
{
    char *cleaned = xcalloc(strlen(text) + 1, 4);
    char *end = cleaned;

    while (*text) {
        unsigned code;
        const size_t length = decode(text, &code);

        if (length == 0)
            end = stpcpy(end, "\xef\xbf\xbd");
        else if (!spell_controls || !is_control(code))
            end = mempcpy(end, text, length);
        else if (code == '\n')
            end = stpcpy(end, "\\n");
        else
            end += sprintf(end, code > 0xff ? "\\u%04x" : "\\x%02x", code);
        text += length ? length : 1;
    }
    return cleaned;
}

char *text_printable(const char *text)
{
    return clean(text, true);
}

char *text_valid_utf8(const char *text)
{
    return clean(text, false);
}

size_t text_length(const char *text)
{
    size_t length = 0;

    for (; *text; text++)
        length += (*text & 0xc0) != 0x80;
    return length;
}

char *text_shell_quote(const char *text)
{
    bool plain = *text != '\0';

    for (const char *c = text; *c; c++)
        plain = plain && (isalnum((unsigned char)*c) || strchr("_-+=:,./%@", *c));
    if (plain)
        return xstrdup(text);

    char *quoted = xcalloc(strlen(text) + 1, 4);
    char *end = stpcpy(quoted, "'");

    for (; *text; text++)
        if (*text == '\'')
            end = stpcpy(end, "'\\''");
        else
            *end++ = *text;
    *end = '\'';
    return quoted;
}
