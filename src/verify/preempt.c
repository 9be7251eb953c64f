#include "verify/preempt.h"

#include <errno.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "verify/own_time.h"

#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid /* older glibc lacks the name */
#endif

#define NAP_SIGNAL (SIGRTMIN + 4)
#define FREEZE_SIGNAL (SIGRTMIN + 5)
#define NAP_NS (40 * NS_PER_US)
#define TURN_NS (60 * NS_PER_US)

static _Thread_local struct preempt *mine;

static void set_timer(struct preempt *preempt, uint64_t delay_ns)
{
    struct itimerspec when = {.it_value = timespec_from_ns(delay_ns)};

    atomic_store(&preempt->sleeps, sleeps_so_far());
    atomic_store(&preempt->armed, delay_ns != 0);
    timer_settime(preempt->timer, 0, &when, NULL);
}

static void take_nap(struct preempt *preempt)
{
    uint64_t start = read_clock(CLOCK_THREAD_CPUTIME_ID);

    nap(NAP_NS);
    if (!atomic_load(&preempt->repeats)) {
        atomic_store(&preempt->armed, false);
        return;
    }
    /* Under an emulator a nap is dear, and the thread must still have time to get on. */
    uint64_t turn = 4 * (read_clock(CLOCK_THREAD_CPUTIME_ID) - start);
    set_timer(preempt, turn > TURN_NS ? turn : TURN_NS);
}

static void on_timer(int signal)
{
    int saved = errno;

    (void)signal;
    if (mine && atomic_load(&mine->armed)) {
        if (sleeps_so_far() == atomic_load(&mine->sleeps))
            take_nap(mine);
        else
            atomic_store(&mine->armed, false);
    }
    errno = saved;
}

void preempt_stand_still(struct preempt *preempt)
{
    int saved = errno;
    eventfd_t ignored;

    atomic_store(&preempt->frozen, true);
    eventfd_read(preempt->thaw_event, &ignored);
    if (atomic_load(&preempt->armed))
        set_timer(preempt, TURN_NS);
    errno = saved;
}

static void on_freeze(int signal)
{
    (void)signal;
    if (mine)
        preempt_stand_still(mine);
}

static void handle(int signal, void (*handler)(int), int flags)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    sigset_t just_this;

    sigemptyset(&action.sa_mask);
    sigaddset(&action.sa_mask, NAP_SIGNAL);
    sigaddset(&action.sa_mask, FREEZE_SIGNAL);
    sigaction(signal, &action, NULL);
    sigemptyset(&just_this);
    sigaddset(&just_this, signal);
    pthread_sigmask(SIG_UNBLOCK, &just_this, NULL);
}

int preempt_open(struct preempt *preempt)
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = NAP_SIGNAL};

    event.sigev_notify_thread_id = (pid_t)syscall(SYS_gettid);
    preempt->thread = pthread_self();
    preempt->thaw_event = eventfd(0, EFD_CLOEXEC | EFD_SEMAPHORE);
    if (preempt->thaw_event < 0 || timer_create(CLOCK_MONOTONIC, &event, &preempt->timer) != 0)
        return errno;
    mine = preempt;
    handle(NAP_SIGNAL, on_timer, SA_RESTART);
    /* A frozen sleeper misses its wake-up call, so its sleep must end rather than resume. */
    handle(FREEZE_SIGNAL, on_freeze, 0);
    return 0;
}

void preempt_close(struct preempt *preempt)
{
    preempt_cancel(preempt);
    mine = NULL;
    timer_delete(preempt->timer);
    close(preempt->thaw_event);
}

void preempt_once(struct preempt *preempt, uint64_t delay_ns)
{
    atomic_store(&preempt->repeats, false);
    set_timer(preempt, delay_ns);
}

void preempt_while_spinning(struct preempt *preempt)
{
    atomic_store(&preempt->repeats, true);
    set_timer(preempt, TURN_NS);
}

void preempt_cancel(struct preempt *preempt)
{
    if (atomic_exchange(&preempt->armed, false))
        set_timer(preempt, 0);
}

void preempt_freeze(struct preempt *preempt)
{
    atomic_store(&preempt->frozen, false);
    pthread_kill(preempt->thread, FREEZE_SIGNAL);
}

void preempt_thaw(struct preempt *preempt)
{
    eventfd_write(preempt->thaw_event, 1);
}
