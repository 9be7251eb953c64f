/* The defaults of struct params, and its normal form as text and as JSON. */
#include "workload/params.h"

#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/units.h"

struct params params_default(void)
{
    return (struct params){
        .kind = "lock",
        .threads = 1,
        .mix = {[OP_WRITE] = 100},
        .promote = 100,
        .lines = 1,
        .instances = 1,
        .take = 2,
        .capacity = 16,
        .patience_ns = 10 * NS_PER_US,
        .pin = "compact",
        .domain = "numa",
        .mem = "first-touch",
        .duration_ns = 50 * NS_PER_MS,
        .warmup_ns = 5 * NS_PER_MS,
        .repeat = 9,
        .seed = 1,
    };
}

bool params_has_roles(const struct params *params)
{
    return params->roles[OP_READ] + params->roles[OP_UPGRADE] + params->roles[OP_WRITE] > 0;
}

bool params_has_delays(const struct params *params)
{
    for (int op = 0; op < OP_KINDS; op++)
        if (params->hold[op].high_ns > 0 || params->think[op].high_ns > 0)
            return true;
    return false;
}

/* The Sainte-Laguë method: a thread goes to the role that is furthest behind its share. */
static enum op deal(const unsigned shares[OP_KINDS], unsigned given[OP_KINDS])
{
    enum op role = OP_READ;

    for (enum op op = OP_UPGRADE; op < OP_KINDS; op++)
        if (shares[op] * (2 * given[role] + 1) > shares[role] * (2 * given[op] + 1))
            role = op;
    given[role]++;
    return role;
}

enum op params_role(const struct params *params, unsigned thread)
{
    unsigned given[OP_KINDS] = {0};

    for (unsigned i = 0; i < thread; i++)
        deal(params->roles, given);
    return deal(params->roles, given);
}

struct params params_with_threads(const struct params *params, unsigned threads)
{
    struct params scaled = *params;
    unsigned left = params_has_roles(params) ? threads : 0;

    scaled.threads = threads;
    for (int op = OP_KINDS; op-- > 0;)
        left -= scaled.roles[op] = params->roles[op] > 0 && left > 0;
    for (; left > 0; left--)
        deal(params->roles, scaled.roles);
    return scaled;
}

bool params_uses(const struct params *params, enum op op)
{
    return params_has_roles(params) ? params->roles[op] > 0 : params->mix[op] > 0;
}

static const char *number_text(double number)
{
    return intern_format("%.16g", number);
}

static const char *time_text(uint64_t ns)
{
    return intern(format_exact_time(ns).text);
}

static const char *delay_text(const struct delay *delay)
{
    const char *low = time_text(delay->low_ns);

    if (delay->shape == DELAY_UNIFORM)
        return intern_format("uniform:%s-%s", low, time_text(delay->high_ns));
    return delay->shape == DELAY_EXPONENTIAL ? intern_format("exp:%s", low) : low;
}

/* `which` is 0 for the setting of all kinds, and then 1 + enum op. */
static const char *delays_text(const struct delay delays[OP_KINDS], unsigned which)
{
    const char *first = delay_text(&delays[0]);
    const bool alike = first == delay_text(&delays[1]) && first == delay_text(&delays[2]);

    if (which == 0)
        return alike ? first : "";
    return alike ? "" : delay_text(&delays[which - 1]);
}

static const char *tune_text(const struct params *params)
{
    const char *text = "";

    for (unsigned i = 0; i < params->tune_count; i++)
        text = intern_format("%s%s%s=%ju", text, i ? "," : "", params->tune[i].name,
                             (uintmax_t)params->tune[i].value);
    return text;
}

const char *params_text(const struct params *params, enum setting setting)
{
    const bool roles = params_has_roles(params);

    switch (setting) {
    case SET_KIND:
        return intern(params->kind);
    case SET_MIX:
        return roles ? ""
                     : intern_format("%.15g/%.15g/%.15g", params->mix[0], params->mix[1],
                                     params->mix[2]);
    case SET_ROLES:
        return roles
                   ? intern_format("%u/%u/%u", params->roles[0], params->roles[1], params->roles[2])
                   : "";
    case SET_PROMOTE:
        return number_text(params->promote);
    case SET_HOLD:
    case SET_HOLD_READ:
    case SET_HOLD_UPGRADE:
    case SET_HOLD_WRITE:
        return delays_text(params->hold, setting - SET_HOLD);
    case SET_THINK:
    case SET_THINK_READ:
    case SET_THINK_UPGRADE:
    case SET_THINK_WRITE:
        return delays_text(params->think, setting - SET_THINK);
    case SET_LINES:
        return number_text(params->lines);
    case SET_INSTANCES:
        return number_text(params->instances);
    case SET_CHOICE:
        return params->zipf > 0 ? intern_format("zipf:%.15g", params->zipf) : "uniform";
    case SET_TAKE:
        return number_text(params->take);
    case SET_CAPACITY:
        return number_text(params->capacity);
    case SET_PATIENCE:
        return time_text(params->patience_ns);
    case SET_RATE:
        return number_text(params->rate);
    case SET_ARRIVALS:
        return params->poisson ? "poisson" : "fixed";
    case SET_PIN:
        return intern(params->pin);
    case SET_DOMAIN:
        return intern(params->domain);
    case SET_MEM:
        return intern(params->mem);
    case SET_WAIT:
        return params->yield ? "yield" : "spin";
    case SET_SAMPLE:
        return params->sample ? number_text(params->sample) : "auto";
    case SET_THREADS:
        return number_text(params->threads);
    case SET_TUNE:
        return tune_text(params);
    case SET_DURATION:
        return time_text(params->duration_ns);
    case SET_WARMUP:
        return time_text(params->warmup_ns);
    case SET_REPEAT:
        return number_text(params->repeat);
    case SET_SEED:
        return number_text((double)params->seed);
    case SET_TIMEOUT:
        return params->timeout_ns ? time_text(params->timeout_ns) : "auto";
    case SET_LOCKS:
    case SETTING_COUNT:
        break;
    }
    return "";
}

char *params_identity(const struct params *params)
{
    struct strings texts = {0};

    for (enum setting setting = 0; setting < SET_DURATION; setting++)
        strings_add(&texts, params_text(params, setting));

    char *identity = strings_join(&texts, "\n");

    strings_free(&texts);
    return identity;
}

static bool is_numeric(enum setting setting)
{
    return setting == SET_PROMOTE || setting == SET_LINES || setting == SET_INSTANCES ||
           setting == SET_TAKE || setting == SET_CAPACITY || setting == SET_RATE ||
           setting == SET_SAMPLE || setting == SET_THREADS || setting == SET_REPEAT ||
           setting == SET_SEED;
}

static json_t *setting_to_json(const struct params *params, enum setting setting, const char *text)
{
    if (setting == SET_TUNE) {
        json_t *tune = json_object();

        for (unsigned i = 0; i < params->tune_count; i++)
            put(tune, params->tune[i].name, make_count(params->tune[i].value));
        return tune;
    }
    if (is_numeric(setting) && strcmp(text, "auto") != 0)
        return make_number(strtod(text, NULL));
    return make_text(text);
}

json_t *params_to_json(const struct params *params)
{
    json_t *object = json_object();

    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        const char *text = params_text(params, setting);

        if (*text && !(setting == SET_THREADS && params_has_roles(params)))
            put(object, setting_options[setting].name, setting_to_json(params, setting, text));
    }
    return object;
}

static bool setting_from_json(json_t *value, struct params *params, enum setting setting,
                              struct error *error)
{
    const char *name;
    json_t *number;

    if (value_text(value))
        return params_set(params, setting, value_text(value), error);
    if (setting != SET_TUNE || !json_is_object(value))
        return FAIL(error, "expected a single value");
    json_object_foreach (value, name, number) {
        const char *text = value_text(number);

        if (!params_set(params, setting, intern_format("%s=%s", name, text ? text : ""), error))
            return false;
    }
    return true;
}

bool params_from_json(const json_t *object, struct params *params, struct error *error)
{
    *params = params_default();
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        json_t *value = field(object, setting_options[setting].name);

        if (value && !setting_from_json(value, params, setting, error))
            return FAIL_AT(error, "\"%s\"", setting_options[setting].name);
    }
    return true;
}
