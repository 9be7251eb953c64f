#include "render/escape.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define MAX_STEM_BYTES 100

void put_xml(FILE *out, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    char *printable = text_printable(text);

    for (const char *c = printable; *c; c++) {
        const char *found = strchr(special, *c);

        if (found)
            fputs(entities[found - special], out);
        else
            fputc(*c, out);
    }
    free(printable);
}

/* Whether this character would make its line a list item, a rule or a heading's underline. */
static bool starts_block(const char *text, const char *c)
{
    if (c == text)
        return strchr("-+=", *c) && !isdigit((unsigned char)c[1]);
    return strchr(".)", *c) && c[1] == ' ' && c == text + strspn(text, "0123456789");
}

void put_markdown(FILE *out, const char *text)
{
    char *printable = text_printable(text);

    for (const char *c = printable; *c; c++) {
        if (strchr("<>&", *c)) {
            put_xml(out, (const char[]){*c, '\0'});
            continue;
        }
        /* The colon of "://" is escaped so that a name never becomes a link. */
        if (strchr("\\`*_[]|~$#@", *c) || strncmp(c, "://", 3) == 0 || starts_block(printable, c))
            fputc('\\', out);
        fputc(*c, out);
    }
    free(printable);
}

void put_csv(FILE *out, const char *text)
{
    char *printable = text_printable(text);
    const char first = printable[strspn(printable, " ")];
    const bool formula = first && strchr("=+-@", first);
    const char *quote = formula || strpbrk(printable, ",;\"") ? "\"" : "";

    fprintf(out, "%s%s", quote, formula ? "'" : "");
    for (const char *c = printable; *c; c++) {
        if (*c == '"')
            fputc('"', out);
        fputc(*c, out);
    }
    fputs(quote, out);
    free(printable);
}

void put_gnuplot(FILE *out, const char *text)
{
    char *printable = text_printable(text);

    fputc('"', out);
    for (const char *c = printable; *c; c++) {
        /* gnuplot reads octal escapes in a field; a quote or a backslash would end or bend it. */
        if (*c == '"' || *c == '\\')
            fprintf(out, "\\%03o", (unsigned)*c);
        else
            fputc(*c, out);
        /* Its SVG driver copies "&#x" and "]]>" unescaped. An invisible word joiner parts them. */
        if (strncmp(c, "&#", 2) == 0 || strncmp(c, "]>", 2) == 0)
            fputs("\xe2\x81\xa0", out);
    }
    fputc('"', out);
    free(printable);
}

const char *file_stem(const char *text)
{
    char stem[MAX_STEM_BYTES + 1];
    size_t length = 0;

    for (; *text && length < MAX_STEM_BYTES; text++) {
        if (isalnum((unsigned char)*text))
            stem[length++] = (char)tolower((unsigned char)*text);
        else if (length > 0 && stem[length - 1] != '-')
            stem[length++] = '-';
    }
    length -= length > 0 && stem[length - 1] == '-';
    stem[length] = '\0';
    return intern(length > 0 ? stem : "unnamed");
}
