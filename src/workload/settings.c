/* The table of settings, which gives the options of `run`, their help and a workload's keys. */
#include "base/text.h"
#include "workload/params.h"

const char *const op_names[] = {"read", "upgrade", "write"};

const struct option_spec setting_options[] = {
    [SET_LOCKS] = {"locks", 'l', "LOCKS", "names, globs or families of locks (default all)"},
    [SET_KIND] = {"kind", 0, "KIND",
                  "what to measure: lock (default), try, timed, convert, multi, ping-pong, queue, "
                  "barrier or once"},
    [SET_MIX] = {"mix", 0, "R/U/W", "percentages of read, upgrade and write operations"},
    [SET_ROLES] = {"roles", 0, "R/U/W",
                   "numbers of threads that only read, upgrade or write; replaces --mix, and "
                   "--threads scales them"},
    [SET_PROMOTE] = {"promote", 0, "P",
                     "percentage of upgrade operations that go on to write (default 100)"},
    [SET_HOLD] = {"hold", 0, "T",
                  "time inside the lock: 0 (default), 200ns, uniform:1us-3us or exp:2us"},
    [SET_HOLD_READ] = {"hold-read", 0, "T", "--hold for reads alone"},
    [SET_HOLD_UPGRADE] = {"hold-upgrade", 0, "T", "--hold for upgrade operations alone"},
    [SET_HOLD_WRITE] = {"hold-write", 0, "T", "--hold for writes alone"},
    [SET_THINK] = {"think", 0, "T",
                   "time outside the lock after an operation, written like --hold"},
    [SET_THINK_READ] = {"think-read", 0, "T", "--think for reads alone"},
    [SET_THINK_UPGRADE] = {"think-upgrade", 0, "T", "--think for upgrade operations alone"},
    [SET_THINK_WRITE] = {"think-write", 0, "T", "--think for writes alone"},
    [SET_LINES] = {"lines", 0, "N", "shared cache lines touched inside the lock (default 1)"},
    [SET_INSTANCES] = {"instances", 0, "N",
                       "locks to choose among, as in a striped table (default 1)"},
    [SET_CHOICE] = {"choice", 0, "HOW",
                    "how an instance is chosen: uniform (default), zipf or zipf:EXPONENT"},
    [SET_TAKE] = {"take", 0, "N", "locks taken at once by --kind multi (default 2)"},
    [SET_CAPACITY] = {"capacity", 0, "N", "items that --kind queue holds (default 16)"},
    [SET_PATIENCE] = {"patience", 0, "T", "how long a timed acquisition waits (default 10us)"},
    [SET_RATE] = {"rate", 0, "N",
                  "open loop: arrivals a second over all threads, such as 500k; 0 (default) is a "
                  "closed loop"},
    [SET_ARRIVALS] = {"arrivals", 0, "fixed|poisson", "the spacing of --rate (default fixed)"},
    [SET_PIN] = {"pin", 0, "HOW",
                 "compact (default), spread, smt, none, or a list of CPUs such as 0,2,8-11"},
    [SET_DOMAIN] = {"domain", 0, "WHAT",
                    "what a cohort is: numa (default), package, l3, split:N for made-up domains, "
                    "or auto (numa, but split:2 on one node)"},
    [SET_MEM] = {"mem", 0, "WHERE",
                 "where the lock and its data live: first-touch (default), node:N or interleave"},
    [SET_WAIT] = {"wait", 0, "spin|yield",
                  "whether our spinning locks give up the CPU after a while (default spin)"},
    [SET_SAMPLE] = {"sample", 0, "N",
                    "time one operation in N; auto (default) spends about 1% on timing"},
    [SET_THREADS] = {"threads", 't', "LIST",
                     "such as 1,2,4 or 1-8; max is one for each CPU and 2x two; auto (default) "
                     "follows the topology, and boundaries straddles each domain's end"},
    [SET_TUNE] = {"tune", 0, "NAME=N", "set a tunable of the locks that have it; NAME=1,10 sweeps"},
    [SET_DURATION] = {"duration", 'd', "T", "length of one repeat"},
    [SET_WARMUP] = {"warmup", 0, "T", "unmeasured time before each repeat"},
    [SET_REPEAT] = {"repeat", 'r', "N", "repeats of each case; an interval takes 6 (default 9)"},
    [SET_SEED] = {"seed", 0, "N", "seeds the operations and the order of repeats (default 1)"},
    [SET_TIMEOUT] = {"timeout", 0, "T",
                     "time without progress after which a lock has hung; auto (default) is 2s and "
                     "up"},
    [SETTING_COUNT] = {0},
};

enum setting setting_find(const char *name)
{
    enum setting setting = 0;

    while (setting < SETTING_COUNT && !name_equal(name, setting_options[setting].name))
        setting++;
    return setting;
}
