#include "base/child.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"
#include "base/units.h"

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};
static volatile sig_atomic_t stopped_by;

static void note_signal(int number)
{
    if (number != SIGCHLD)
        stopped_by = number;
}

static void catch_signal(int number)
{
    const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};

    sigaction(number, &action, NULL);
}

void catch_stop_signals(void)
{
    struct sigaction hangup;

    catch_signal(SIGINT);
    catch_signal(SIGTERM);
    /* nohup has asked for it to be ignored. */
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        catch_signal(SIGHUP);
}

int stop_signal(void)
{
    return stopped_by;
}

void exit_if_stopped(void)
{
    if (!stopped_by)
        return;
    fflush(NULL);
    signal(stopped_by, SIG_DFL);
    raise(stopped_by);
}

void *shared_alloc(size_t size)
{
    void *memory =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

    if (memory == MAP_FAILED) {
        say("out of memory");
        _Exit(EXIT_BAD_INPUT);
    }
    return memory;
}

void shared_free(void *memory, size_t size)
{
    munmap(memory, size);
}

pid_t child_start(void (*body)(void *context), void *context, struct error *error)
{
    const pid_t parent = getpid();

    catch_signal(SIGCHLD);
    fflush(NULL);

    const pid_t child = fork();

    if (child < 0)
        error_set(error, "cannot start a process: %s", strerror(errno));
    if (child != 0)
        return child;

    /* The parent may have died before the request took effect. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(1);
    /* A signal to the whole process group must not pass for a lock's crash. */
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++)
        signal(stop_signals[i], SIG_IGN);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    dup2(STDERR_FILENO, STDOUT_FILENO);
    body(context);
    fflush(stdout);
    _exit(0);
}

bool child_wait(pid_t child, uint64_t timeout_ns, int *status)
{
    const uint64_t deadline = monotonic_ns() + timeout_ns;
    sigset_t all;
    sigset_t before;
    bool ended;

    /* Signals arrive only inside ppoll, so none slips between the tests and the sleep. */
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);

    sigset_t asleep = before;

    sigdelset(&asleep, SIGCHLD);
    while (!(ended = waitpid(child, status, WNOHANG) == child) && !stopped_by) {
        const uint64_t now = monotonic_ns();

        if (now >= deadline)
            break;

        const uint64_t left = deadline - now;

        ppoll(NULL, 0, &(struct timespec){(time_t)(left / NS_PER_S), (long)(left % NS_PER_S)},
              &asleep);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    return ended;
}

void child_kill(pid_t child)
{
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
}

const char *child_fate(int status)
{
    if (WIFSIGNALED(status))
        return intern_format("was killed by signal %d (%s)", WTERMSIG(status),
                             strsignal(WTERMSIG(status)));
    return intern_format("exited with status %d", WEXITSTATUS(status));
}

uint64_t monotonic_ns(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NS_PER_S + (uint64_t)now.tv_nsec;
}
