/*
 * Freezes the calling thread a given number of instructions into a call, by single-stepping it.
 * A timer hardly ever lands in a window of one or two instructions, but this can try each in turn.
 */
#ifndef VERIFY_STEP_H
#define VERIFY_STEP_H

#include "verify/preempt.h"

/* ThreadSanitizer cannot have its own code stepped through, so its build defines NO_STEPPING. */
#if defined(__x86_64__) && !defined(NO_STEPPING)
#define STEP_TRAP_FLAG 0x100
#endif

/* Once, before any thread steps. False where a thread cannot step itself. */
bool step_prepare(void);
void step_plan(struct preempt *preempt, unsigned instructions);
/* After the call. Whether it ran to the planned instruction, with no system call on the way. */
bool step_finish(void);

/* Inline, and right before the call, since each step takes microseconds. */
static inline void step_start(void)
{
#ifdef STEP_TRAP_FLAG
    __builtin_ia32_writeeflags_u64(__builtin_ia32_readeflags_u64() | STEP_TRAP_FLAG);
#endif
}

#endif
