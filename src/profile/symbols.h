/* What one executable or library calls its addresses: from elfutils' libdw, or else nothing. */
#ifndef PROFILE_SYMBOLS_H
#define PROFILE_SYMBOLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct symbols;

/* Strings are interned, and names are still mangled. */
struct source_line {
    const char *function;
    const char *file;
    int line;
};

/* NULL if the file cannot be read; the functions below then find nothing. */
struct symbols *symbols_open(const char *path);
void symbols_close(struct symbols *symbols);

/* The function or variable that holds `address`, or NULL. */
const char *symbols_name(struct symbols *symbols, uint64_t address, uint64_t *offset);

/* The source of some code: one line for each level of inlining, innermost first. */
size_t symbols_lines(struct symbols *symbols, uint64_t address, struct source_line *lines,
                     size_t most);

#endif
