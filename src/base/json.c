#include "base/json.h"

#include <math.h>
#include <stdlib.h>

#include "base/units.h"

json_t *field(const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);
    json_t *members = (json_t *)object;

    for (void *at = json_object_iter(members); at && !value;
         at = json_object_iter_next(members, at))
        if (name_equal(json_object_iter_key(at), key))
            value = json_object_iter_value(at);
    return json_is_null(value) ? NULL : value;
}

const char *value_text(const json_t *value)
{
    if (json_is_string(value))
        return intern(json_string_value(value));
    if (json_is_integer(value))
        return intern_format("%" JSON_INTEGER_FORMAT, json_integer_value(value));
    if (json_is_real(value))
        return intern_format("%.16g", json_real_value(value));
    if (json_is_boolean(value))
        return json_is_true(value) ? "true" : "false";
    return NULL;
}

bool value_number(const json_t *value, double *number, struct error *error)
{
    static const double largest = 1e30; /* sums and squares of it stay finite */

    if (json_is_number(value)) {
        *number = json_number_value(value);
        if (*number >= 0 && *number <= largest)
            return true;
    }

    const char *text = value_text(value);

    return text ? parse_number(text, 0, largest, number, error) : FAIL(error, "expected a number");
}

bool value_count(const json_t *value, uint64_t *count, struct error *error)
{
    if (json_is_integer(value) && (uint64_t)json_integer_value(value) <= MAX_EXACT_COUNT) {
        *count = (uint64_t)json_integer_value(value);
        return true;
    }

    const char *text = value_text(value);

    return text ? parse_count(text, 0, MAX_EXACT_COUNT, count, error)
                : FAIL(error, "expected a whole number");
}

bool field_number(const json_t *object, const char *key, double *number, struct error *error)
{
    const json_t *value = field(object, key);

    return !value || value_number(value, number, error) || FAIL_AT(error, "\"%s\"", key);
}

bool field_count(const json_t *object, const char *key, uint64_t *count, struct error *error)
{
    const json_t *value = field(object, key);

    return !value || value_count(value, count, error) || FAIL_AT(error, "\"%s\"", key);
}

bool field_flag(const json_t *object, const char *key, bool *flag, struct error *error)
{
    const char *text = NULL;
    unsigned choice = *flag;

    if (!field_text(object, key, &text, error))
        return false;
    if (text && !parse_choice(text, "false|true", &choice, error))
        return FAIL_AT(error, "\"%s\"", key);
    *flag = choice == 1;
    return true;
}

bool field_text(const json_t *object, const char *key, const char **text, struct error *error)
{
    const json_t *value = field(object, key);

    if (!value)
        return true;
    *text = value_text(value);
    return *text || FAIL(error, "\"%s\": expected text", key);
}

bool field_strings(const json_t *object, const char *key, struct strings *list, struct error *error)
{
    json_t *array;

    if (!field_of_type(object, key, JSON_ARRAY, &array, error))
        return false;
    for (size_t i = 0; i < json_array_size(array); i++) {
        const char *text = value_text(json_array_get(array, i));

        if (!text)
            return FAIL(error, "\"%s\": expected a list of texts", key);
        strings_add(list, text);
    }
    return true;
}

bool field_of_type(const json_t *object, const char *key, json_type type, json_t **value,
                   struct error *error)
{
    *value = field(object, key);
    if (*value && json_typeof(*value) != type)
        return FAIL(error, "\"%s\": expected %s", key, type == JSON_ARRAY ? "a list" : "an object");
    return true;
}

json_t *make_number(double number)
{
    if (!isfinite(number))
        return json_null();
    if (number == floor(number) && fabs(number) <= (double)MAX_EXACT_COUNT)
        return json_integer((json_int_t)number);
    return json_real(number);
}

json_t *make_count(uint64_t count)
{
    return json_integer((json_int_t)count);
}

json_t *make_text(const char *text)
{
    if (!text)
        return json_null();

    char *valid = text_valid_utf8(text);
    json_t *value = json_string(valid);

    free(valid);
    return value;
}

json_t *make_strings(const struct strings *list)
{
    json_t *array = json_array();

    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(array, make_text(list->items[i]));
    return array;
}

void put(json_t *object, const char *key, json_t *value)
{
    char *valid = text_valid_utf8(key);

    json_object_set_new(object, valid, value);
    free(valid);
}

void print_json(FILE *out, json_t *value)
{
    json_dumpf(value, out, JSON_INDENT(2) | JSON_DIGITS);
    fputc('\n', out);
    json_decref(value);
}
