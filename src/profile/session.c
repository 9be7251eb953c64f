#include "profile/session.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/shm.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/paths.h"
#include "base/text.h"
#include "profile/diagnose.h"

#define PRELOAD_NAME "lockbench-preload.so"

/* LD_PRELOAD cannot quote a space or a colon, so such a path goes by an open descriptor. */
static bool find_library(struct session *session, struct error *error)
{
    const char *path = library_path(PRELOAD_NAME, "src/profile/" PRELOAD_NAME);
    const int file = open(path, O_RDONLY | O_CLOEXEC);

    if (file < 0)
        return FAIL(error, "%s: %s; install lockbench again", path, strerror(errno));
    if (strpbrk(path, " :$")) {
        session->library = intern_format("/proc/%d/fd/%d", getpid(), file);
    } else {
        session->library = path;
        close(file);
    }
    return true;
}

bool session_open(struct session *session, struct error *error)
{
    *session = (struct session){0};
    if (!find_library(session, error))
        return false;
    session->segment = shmget(IPC_PRIVATE, sizeof(struct region), SHM_NORESERVE | 0600);

    void *memory = session->segment < 0 ? NULL : shmat(session->segment, NULL, 0);
    const int cause = errno;

    /* Linux lets others attach until the last one leaves, and then nothing is left behind. */
    if (session->segment >= 0)
        shmctl(session->segment, IPC_RMID, NULL);
    if (!memory || (intptr_t)memory == -1)
        return FAIL(error,
                    "cannot make %zu MiB of System V shared memory: %s; see the limits in "
                    "ipcs -l and ulimit -v",
                    sizeof(struct region) >> 20, strerror(cause));
    session->region = memory;
    session->region->token = region_now();
    session->region->clock_cost_ns = region_clock_cost();
    return true;
}

void session_close(struct session *session)
{
    shmdt(session->region);
}

static void join_variable(const char *name, const char *first, const char *second)
{
    const bool both = first && *first && second && *second;

    setenv(name, intern_format("%s%s%s", first ? first : "", both ? ":" : "", second ? second : ""),
           1);
}

static void set_environment(const struct session *session)
{
    /* Last, so that the user's own libraries keep their place. */
    join_variable("LD_PRELOAD", getenv("LD_PRELOAD"), session->library);
    /* A program built with AddressSanitizer would refuse to start behind another library. */
    join_variable("ASAN_OPTIONS", "verify_asan_link_order=0", getenv("ASAN_OPTIONS"));
    setenv(REGION_VARIABLE, intern_format("%d:%" PRIu64, session->segment, session->region->token),
           1);
}

/* What the command inherits, as lockbench found it. */
struct signal_state {
    sigset_t mask;
    struct sigaction child_action;
};

static void restore_signals(const struct signal_state *state)
{
    sigaction(SIGCHLD, &state->child_action, NULL);
    sigprocmask(SIG_SETMASK, &state->mask, NULL);
}

static int start_command(struct session *session, char *const *words,
                         const struct signal_state *state)
{
    const bool preload = !program_is_foreign(words[0]);
    const pid_t parent = getpid();
    int report[2];
    int cause = 0;

    if (pipe2(report, O_CLOEXEC) != 0)
        return errno;
    session->command = fork();
    if (session->command == 0) {
        /* kill -9 is the one signal that cannot be passed on. */
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (preload)
            set_environment(session);
        restore_signals(state);
        if (getppid() == parent)
            execvp(words[0], words);
        cause = errno;
        _exit(write(report[1], &cause, sizeof cause) < 0 ? 126 : 127);
    }
    if (session->command < 0)
        cause = errno;
    close(report[1]);
    if (session->command > 0 && read(report[0], &cause, sizeof cause) > 0)
        waitpid(session->command, NULL, 0);
    close(report[0]);
    return cause;
}

/* The terminal signals the command's whole group itself, but hangs up only on a session leader. */
static bool reached_command(const siginfo_t *signal, pid_t command)
{
    if (signal->si_code == SI_KERNEL)
        return getpgid(command) == getpgrp() &&
               (signal->si_signo == SIGINT || signal->si_signo == SIGQUIT ||
                (signal->si_signo == SIGHUP && getsid(0) != getpid()));
    return signal->si_pid == command;
}

static void wait_for_command(struct session *session, const sigset_t *awaited)
{
    siginfo_t signal;

    while (waitpid(session->command, &session->wait_status, WNOHANG) == 0)
        if (sigwaitinfo(awaited, &signal) > 0 && signal.si_signo != SIGCHLD &&
            !reached_command(&signal, session->command))
            kill(session->command, signal.si_signo);
}

int session_run(struct session *session, char *const *words)
{
    static const int signals[] = {SIGCHLD, SIGHUP,  SIGINT,  SIGQUIT,
                                  SIGTERM, SIGUSR1, SIGUSR2, SIGALRM};
    struct signal_state state;
    sigset_t awaited;

    sigemptyset(&awaited);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        sigaddset(&awaited, signals[i]);
    /* They stay blocked to the end: a second Ctrl-C must not cost the user the profile. */
    sigprocmask(SIG_BLOCK, &awaited, &state.mask);
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &state.child_action);
    session->started_ns = region_now();

    const int cause = start_command(session, words, &state);

    if (cause == 0)
        wait_for_command(session, &awaited);
    session->ended_ns = region_now();
    /* Nor must a reader that has closed its pipe. */
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
    return cause;
}

unsigned session_survivors(const struct session *session)
{
    struct shmid_ds status;

    return shmctl(session->segment, IPC_STAT, &status) == 0 && status.shm_nattch > 1
               ? (unsigned)status.shm_nattch - 1
               : 0;
}
