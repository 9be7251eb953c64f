/* Text files as people save them. */
#ifndef BASE_INPUT_H
#define BASE_INPUT_H

#include "base/error.h"

/*
 * The whole file, or standard input for "-", as UTF-8 with a NUL at its end. It drops a byte-order
 * mark, converts UTF-16 and UTF-32, and refuses more than `limit` bytes. NULL on failure.
 */
char *input_read(const char *path, size_t limit, size_t *length, struct error *error);

#endif
