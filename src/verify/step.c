#include "verify/step.h"

#include <signal.h>
#include <ucontext.h>

static _Thread_local struct {
    struct preempt *preempt; /* NULL once it is too late to freeze */
    unsigned left;
    bool stepping;
} volatile plan;

void step_plan(struct preempt *preempt, unsigned instructions)
{
    plan.preempt = preempt;
    plan.left = instructions;
    plan.stepping = true;
}

bool step_finish(void)
{
    plan.preempt = NULL;
    return plan.left == 0;
}

#ifdef STEP_TRAP_FLAG

static bool at_system_call(const greg_t *registers)
{
    const unsigned char *code = (const unsigned char *)registers[REG_RIP];

    return code[0] == 0x0f && code[1] == 0x05;
}

static void on_step(int signal, siginfo_t *info, void *context)
{
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;

    (void)info;
    /* Any other trap is the lock's own, and should end the process. */
    if (!plan.stepping) {
        sigaction(signal, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
        raise(signal);
        return;
    }
    /* Stepping stops short of a system call, which might sleep or block this signal. */
    if (plan.preempt && --plan.left > 0 && !at_system_call(registers))
        return;
    registers[REG_EFL] &= ~STEP_TRAP_FLAG;
    plan.stepping = false;
    if (plan.preempt)
        preempt_stand_still(plan.preempt);
}

bool step_prepare(void)
{
    struct sigaction action = {.sa_sigaction = on_step, .sa_flags = SA_SIGINFO};
    sigset_t blocked;

    pthread_sigmask(SIG_BLOCK, NULL, &blocked);
    return !sigismember(&blocked, SIGTRAP) && sigaction(SIGTRAP, &action, NULL) == 0;
}

#else

bool step_prepare(void)
{
    return false;
}

#endif
