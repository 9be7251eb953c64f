#include "base/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* Takes the text over. If it is too long, its middle goes: the ends hold the place and the cure. */
static void store(struct error *error, char *text)
{
    const size_t length = strlen(text);
    const int half = (int)sizeof error->text / 2 - 4;

    if (length < sizeof error->text)
        memcpy(error->text, text, length + 1);
    else
        snprintf(error->text, sizeof error->text, "%.*s...%.*s", half, text, half,
                 text + length - half);
    free(text);
}

void error_set(struct error *error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    store(error, xvformat(format, arguments));
    va_end(arguments);
}

void error_at(struct error *error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    char *place = xvformat(format, arguments);
    va_end(arguments);
    store(error, xformat("%s: %s", place, error->text));
    free(place);
}

PRINTF_LIKE(2, 0) static void print(const char *prefix, const char *format, va_list arguments)
{
    char *text = xvformat(format, arguments);
    char *safe = text_printable(text);

    fprintf(stderr, "lockbench: %s%s\n", prefix, safe);
    free(safe);
    free(text);
}

void say(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print("", format, arguments);
    va_end(arguments);
}

void say_warning(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    print("warning: ", format, arguments);
    va_end(arguments);
}
