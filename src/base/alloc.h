/* Allocation that cannot fail: out of memory ends the program with a message and status 2. */
#ifndef BASE_ALLOC_H
#define BASE_ALLOC_H

#include <stdarg.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define NEVER_NULL __attribute__((returns_nonnull))

NEVER_NULL void *xcalloc(size_t count, size_t size);
NEVER_NULL void *xreallocarray(void *memory, size_t count, size_t size);
NEVER_NULL char *xstrdup(const char *text);
NEVER_NULL char *xstrndup(const char *text, size_t length);
NEVER_NULL PRINTF_LIKE(1, 2) char *xformat(const char *format, ...);
NEVER_NULL PRINTF_LIKE(1, 0) char *xvformat(const char *format, va_list arguments);

/* Makes room for one more item, and zeroes it. The array must be NULL or come from this. */
NEVER_NULL void *array_grow(void *array, size_t count, size_t size);

/* Adds a zeroed item to `array`, adds one to `count`, and gives the item's address. */
#define APPEND(array, count)                                                                       \
    ((array) = array_grow((void *)(array), (count), sizeof *(array)), &(array)[(count)++])

#endif
