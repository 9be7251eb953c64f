/* The table of kinds. */
#include "engine/kind.h"

static const struct kind *const kinds[] = {&lock_kind};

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
