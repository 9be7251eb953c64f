#include "machine/facts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "machine/counters.h"
#include "machine/quota.h"
#include "machine/system_files.h"

#ifdef __clang__
#define COMPILER "clang " __clang_version__
#else
#define COMPILER "gcc " __VERSION__
#endif

static const char *libc_name(void)
{
    char name[64] = "";

#ifdef _CS_GNU_LIBC_VERSION
    confstr(_CS_GNU_LIBC_VERSION, name, sizeof name);
#endif
    return *name ? intern(name) : NULL;
}

static bool is_virtual(void)
{
    char *flags = system_line("/proc/cpuinfo", "flags");
    const bool found =
        (flags && strstr(flags, " hypervisor")) || system_text("/sys/hypervisor/type");

    free(flags);
    return found;
}

void host_describe(struct host *host, const struct topology *topology)
{
    struct utsname system;

    uname(&system);
    *host = (struct host){
        .name = intern(system.nodename),
        .cpu = text_trim(topology->cpu_model ? topology->cpu_model : system.machine),
        .architecture = intern(system.machine),
        .cpus = topology->cpu_count,
        .cores = topology->known_count[LEVEL_CORE],
        .packages = topology->known_count[LEVEL_PACKAGE],
        .numa_nodes = topology->known_count[LEVEL_NUMA],
        .cpu_list = topology_cpu_list(topology),
        .kernel = intern_format("%s %s", system.sysname, system.release),
        .libc = libc_name(),
        .compiler = text_trim(COMPILER),
        .governor = system_text(intern_format(
            "/sys/devices/system/cpu/cpu%u/cpufreq/scaling_governor", topology->cpus[0].number)),
        .virtual_machine = is_virtual(),
        .quota_cpus = quota_find("").cpus,
        .clock_cost_ns = NAN,
        .clock_step_ns = NAN,
        .hardware_counters = counters_available(),
    };
}

void host_describe_clock(struct host *host, const struct clock *clock)
{
    host->clock = clock->name;
    host->clock_cost_ns = round(clock->cost_ns * 10) / 10;
    host->clock_step_ns = round(clock->step_ns * 10) / 10;
}

struct cpu_times cpu_times_now(void)
{
    struct cpu_times times = {0, 0};
    char *line = system_line("/proc/stat", "cpu ");
    char *at = line;

    /* Stolen time is the eighth figure, and the later ones are parts of earlier ones. */
    for (int i = 0; line && i < 8; i++) {
        times.stolen = strtod(at, &at);
        times.total += times.stolen;
    }
    free(line);
    return times;
}
