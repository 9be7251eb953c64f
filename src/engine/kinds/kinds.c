/* The table of kinds. */
#include "engine/kinds/kinds.h"

static const struct kind *const kinds[] = {&lock_kind,    &try_kind,     &timed_kind,
                                           &convert_kind, &multi_kind,   &ping_pong_kind,
                                           &queue_kind,   &barrier_kind, &once_kind};

const struct kind *kind_find(const char *name, struct error *error)
{
    struct strings names = {0};

    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (name_equal(name, kinds[i]->name))
            return kinds[i];
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        strings_add(&names, kinds[i]->name);
    error_set(error, "no kind named \"%s\"%s (lockbench run --help shows all)", name,
              name_suggest(name, &names));
    strings_free(&names);
    return NULL;
}

bool check_one_meeting_point(const struct params *params, struct error *error)
{
    if (params->instances > 1)
        return FAIL(error, "the threads of kind %s share one object; leave out --instances",
                    params->kind);
    if (params->rate > 0)
        return FAIL(error, "the threads of kind %s set each other's pace; leave out --rate",
                    params->kind);
    if (params_has_roles(params))
        return FAIL(error,
                    "kind %s gives its threads their parts; use --threads instead of --roles",
                    params->kind);
    return true;
}
