/* Exit statuses, errors that travel up to a command, and messages on standard error. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

#include "base/alloc.h"

enum exit_status {
    EXIT_FINE = 0,
    EXIT_LOCK_FAILED = 1, /* or a regression was found */
    EXIT_BAD_INPUT = 2,   /* usage, input or environment */
    EXIT_INCONCLUSIVE = 3,
};

/* Names the place, the cause and the cure. Callers add the place as it travels up. */
struct error {
    char text[1024];
};

PRINTF_LIKE(2, 3) void error_set(struct error *error, const char *format, ...);
/* Puts "PLACE: " before the text. */
PRINTF_LIKE(2, 3) void error_at(struct error *error, const char *format, ...);

/* For `return FAIL(error, ...)` in a function that gives false on failure. */
#define FAIL(...) (error_set(__VA_ARGS__), false)
#define FAIL_AT(...) (error_at(__VA_ARGS__), false)

/* Each prints one line that starts with "lockbench: ", with control characters made harmless. */
PRINTF_LIKE(1, 2) void say(const char *format, ...);
PRINTF_LIKE(1, 2) void say_warning(const char *format, ...);

/* For `return refuse(&error)` in a command. */
static inline int refuse(const struct error *error)
{
    say("%s", error->text);
    return EXIT_BAD_INPUT;
}

#endif
