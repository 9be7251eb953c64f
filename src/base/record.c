#include "base/record.h"

#include <limits.h>
#include <math.h>

#include "base/units.h"

static json_t *make_member(const struct member *member, const void *record)
{
    const void *at = (const char *)record + member->offset;

    switch (member->type) {
    case MEMBER_TEXT:
        return make_text(*(const char *const *)at);
    case MEMBER_NUMBER:
        return make_number(*(const double *)at);
    case MEMBER_COUNT:
        return make_count(*(const uint64_t *)at);
    case MEMBER_UNSIGNED:
        return make_count(*(const unsigned *)at);
    case MEMBER_FLAG:
        break;
    }
    return json_boolean(*(const bool *)at);
}

static bool read_member(const json_t *value, const struct member *member, void *record,
                        struct error *error)
{
    void *at = (char *)record + member->offset;
    uint64_t count;
    unsigned choice;

    if (!value || json_is_null(value)) {
        if (member->type == MEMBER_NUMBER)
            *(double *)at = NAN;
        return true;
    }
    if (json_is_array(value) || json_is_object(value))
        return FAIL(error, "expected a single value");
    switch (member->type) {
    case MEMBER_TEXT:
        *(const char **)at = value_text(value);
        return true;
    case MEMBER_NUMBER:
        return value_number(value, at, error);
    case MEMBER_COUNT:
        return value_count(value, at, error);
    case MEMBER_UNSIGNED:
        if (!parse_count(value_text(value), 0, UINT_MAX, &count, error))
            return false;
        *(unsigned *)at = (unsigned)count;
        return true;
    case MEMBER_FLAG:
        break;
    }
    if (!parse_choice(value_text(value), "false|true", &choice, error))
        return false;
    *(bool *)at = choice == 1;
    return true;
}

json_t *record_put(json_t *object, const struct member *members, const void *record)
{
    for (; members->key; members++)
        put(object, members->key, make_member(members, record));
    return object;
}

bool record_get(const json_t *object, const struct member *members, void *record,
                struct error *error)
{
    for (; members->key; members++)
        if (!read_member(field(object, members->key), members, record, error))
            return FAIL_AT(error, "\"%s\"", members->key);
    return true;
}

json_t *columns_put(json_t *object, const struct member *members, const void *records, size_t count,
                    size_t size)
{
    for (; members->key; members++) {
        json_t *column = json_array();

        for (size_t i = 0; i < count; i++)
            json_array_append_new(column, make_member(members, (const char *)records + i * size));
        put(object, members->key, column);
    }
    return object;
}

bool columns_get(const json_t *object, const struct member *members, void *records, size_t count,
                 size_t size, struct error *error)
{
    for (; members->key; members++) {
        json_t *column;

        if (!field_of_type(object, members->key, JSON_ARRAY, &column, error))
            return false;
        /* A list of another length was not edited along with its neighbours, and says nothing. */
        if (json_array_size(column) != count)
            column = NULL;
        for (size_t i = 0; i < count; i++)
            if (!read_member(json_array_get(column, i), members, (char *)records + i * size, error))
                return FAIL_AT(error, "\"%s\"", members->key);
    }
    return true;
}
