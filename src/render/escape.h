/* Users' text, written so that it stays text. Each also spells out control characters. */
#ifndef RENDER_ESCAPE_H
#define RENDER_ESCAPE_H

#include <stdio.h>

/* For HTML and XML, in content and in quoted attributes. */
void put_xml(FILE *out, const char *text);
void put_markdown(FILE *out, const char *text);
/* One field, which no spreadsheet takes for a formula. */
void put_csv(FILE *out, const char *text);
/* One field of a gnuplot data file. */
void put_gnuplot(FILE *out, const char *text);

/* Lower-case letters, digits and '-' only, and short enough for any file system. Interned. */
const char *file_stem(const char *text);

#endif
