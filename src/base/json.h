/* Reading and making JSON values, without the ways in which jansson fails in silence. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"
#include "base/text.h"

/* A member in any letter case, with '-' or '_'. NULL if it is missing or null. */
json_t *field(const json_t *object, const char *key);

/* A string, or a number or boolean as it would be typed; interned. NULL for anything else. */
const char *value_text(const json_t *value);
/* These take 2, 2.0 and "2" alike. A number must not be negative. */
bool value_number(const json_t *value, double *number, struct error *error);
bool value_count(const json_t *value, uint64_t *count, struct error *error);

/* Each leaves its output alone if the member is missing, and names the key if it is wrong. */
bool field_number(const json_t *object, const char *key, double *number, struct error *error);
bool field_count(const json_t *object, const char *key, uint64_t *count, struct error *error);
bool field_flag(const json_t *object, const char *key, bool *flag, struct error *error);
bool field_text(const json_t *object, const char *key, const char **text, struct error *error);
bool field_strings(const json_t *object, const char *key, struct strings *list,
                   struct error *error);
/* For JSON_OBJECT and JSON_ARRAY. Sets NULL if the member is missing. */
bool field_of_type(const json_t *object, const char *key, json_type type, json_t **value,
                   struct error *error);

/* Null for NaN and infinity, and an integer where the number is whole. */
json_t *make_number(double number);
json_t *make_count(uint64_t count);
/* Null for NULL. Bytes that are not UTF-8 become U+FFFD. */
json_t *make_text(const char *text);
json_t *make_strings(const struct strings *list);

/* Sets a member, and takes over the reference to the value. */
void put(json_t *object, const char *key, json_t *value);

#define JSON_DIGITS JSON_REAL_PRECISION(15)

/* Prints the value indented, with a final newline, and drops the reference to it. */
void print_json(FILE *out, json_t *value);

#endif
