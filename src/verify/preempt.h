/*
 * Takes a thread off its CPU in the middle of a lock's own code, by way of a signal.
 *
 * That widens the windows of races. It also makes a lock that spins without ever yielding share
 * a CPU in turns of microseconds, where the kernel would give it milliseconds.
 */
#ifndef VERIFY_PREEMPT_H
#define VERIFY_PREEMPT_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

struct preempt {
    pthread_t thread;
    timer_t timer;
    int thaw_event;
    atomic_bool armed;
    atomic_bool repeats;
    atomic_bool frozen;
    atomic_long sleeps; /* sleeps_so_far() when the timer was set */
};

/* In the thread itself. preempt_open() gives 0 or an error number. */
int preempt_open(struct preempt *preempt);
void preempt_close(struct preempt *preempt);
/* One short nap, after a delay. */
void preempt_once(struct preempt *preempt, uint64_t delay_ns);
/* Nap after nap, until the thread sleeps by itself: more signals would hide a lost wake-up. */
void preempt_while_spinning(struct preempt *preempt);
void preempt_cancel(struct preempt *preempt);
/* Sets `frozen`, and sleeps until the thaw. */
void preempt_stand_still(struct preempt *preempt);

/* In another thread. Stops this one wherever it is, which `frozen` confirms, until the thaw. */
void preempt_freeze(struct preempt *preempt);
void preempt_thaw(struct preempt *preempt);

#endif
