/* Flat structures to and from JSON, by one table of members for both directions. */
#ifndef BASE_RECORD_H
#define BASE_RECORD_H

#include <stddef.h>

#include "base/json.h"

enum member_type {
    MEMBER_TEXT,     /* const char *, interned; NULL is null */
    MEMBER_NUMBER,   /* double; NaN is null, and is what a missing key gives */
    MEMBER_COUNT,    /* uint64_t */
    MEMBER_UNSIGNED, /* unsigned */
    MEMBER_FLAG,     /* bool */
};

/* A table of these ends with a NULL key. */
struct member {
    const char *key;
    size_t offset;
    enum member_type type;
};

/* The key is the member's own name, and the compiler works out its type. */
// clang-format off
#define MEMBER(structure, name)                                                                    \
    {#name, offsetof(structure, name),                                                             \
     _Generic(((structure *)0)->name, const char *: MEMBER_TEXT, double: MEMBER_NUMBER,            \
              uint64_t: MEMBER_COUNT, unsigned: MEMBER_UNSIGNED, bool: MEMBER_FLAG)}
// clang-format on

/* Adds the members to `object`, and returns it. */
json_t *record_put(json_t *object, const struct member *members, const void *record);
/* `object` may be NULL, in which case every key is missing. */
bool record_get(const json_t *object, const struct member *members, void *record,
                struct error *error);

/* An array of records as an object of lists, one for each member; that spells each key once. */
json_t *columns_put(json_t *object, const struct member *members, const void *records, size_t count,
                    size_t size);
bool columns_get(const json_t *object, const struct member *members, void *records, size_t count,
                 size_t size, struct error *error);

#endif
