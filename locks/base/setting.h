/* A tunable number inside a lock. Zeroed memory means the default, and yet zero can be chosen. */
#ifndef LOCKBENCH_BASE_SETTING_H
#define LOCKBENCH_BASE_SETTING_H

struct lb_setting {
    unsigned plus_one;
};

#define LB_SETTING_MAX 1000000000u

static inline struct lb_setting lb_setting_of(unsigned value)
{
    struct lb_setting setting = {(value < LB_SETTING_MAX ? value : LB_SETTING_MAX) + 1};

    return setting;
}

static inline unsigned lb_setting_or(struct lb_setting setting, unsigned default_value)
{
    return setting.plus_one ? setting.plus_one - 1 : default_value;
}

#endif
