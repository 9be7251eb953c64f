/*
 * A mutex with a fault planted at compile time, as a plugin for the gate's tests and benchmark.
 * With no macro defined it is the system's mutex, and with SPIN=1 a ticket lock.
 */
#include <lockbench/mutex/ticket.h>
#include <lockbench/plugin.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#ifndef NAME
#define NAME "mylock"
#endif
#ifndef SPIN
#define SPIN 0
#endif
#ifndef WORK /* sixteenths of a step of idle work in each acquisition */
#define WORK 0
#endif
#ifndef STALL_EVERY /* one acquisition in so many first does STALL_STEPS of idle work */
#define STALL_EVERY 0
#endif
#ifndef STALL_STEPS
#define STALL_STEPS 0
#endif

/* Volatile, so that every build has the same code, and only these numbers differ. */
static const volatile unsigned work = WORK;
static const volatile unsigned stall_every = STALL_EVERY;
static const volatile unsigned stall_steps = STALL_STEPS;

union mutex {
    pthread_mutex_t system;
    struct lb_ticket ticket;
};

/* A ticket lock hides a little work behind its hand-off, so it gets the work in larger lumps. */
#define LUMP (SPIN ? 64U : 1U)

struct habits {
    unsigned owed;
    unsigned since_stall;
    uint64_t churn;
};

/* Each step needs the one before, so a processor cannot overlap them. */
static void idle(struct habits *habits, unsigned steps)
{
    uint64_t churn = habits->churn;

    for (unsigned i = 0; i < steps; i++)
        churn = (churn ^ churn >> 29) * 0x9e3779b97f4a7c15U + 1;
    habits->churn = churn;
}

static int init(void *lock, const struct lb_lock_config *config)
{
    (void)config;
    return SPIN ? 0 : pthread_mutex_init(lock, NULL);
}

static void acquire(void *lock, struct lb_thread *self)
{
    struct habits *habits = self->state;

#ifdef CRASH
    abort();
#endif
#ifdef HANG
    pause();
#endif
#ifdef NAP_AT /* the thread once loses its CPU, as it might to other work */
    if (habits->since_stall == NAP_AT)
        usleep(700000);
#endif
    if (++habits->since_stall == stall_every) {
        habits->since_stall = 0;
        idle(habits, stall_steps);
    }
    if (SPIN)
        lb_ticket_lock(lock);
    else
        pthread_mutex_lock(lock);
    habits->owed += work;
    idle(habits, habits->owed / (16 * LUMP) * LUMP);
    habits->owed %= 16 * LUMP;
}

static void release(void *lock, struct lb_thread *self)
{
    (void)self;
    if (SPIN)
        lb_ticket_unlock(lock);
    else
        pthread_mutex_unlock(lock);
}

#define PLANTED(its_name)                                                                          \
    {                                                                                              \
        .name = (its_name), .size = sizeof(union mutex), .lock = acquire, .unlock = release,       \
        .init = init, .thread_size = sizeof(struct habits),                                        \
    }

static const struct lb_lock_type planted = PLANTED(NAME);

#ifdef SECOND_NAME
static const struct lb_lock_type second = PLANTED(SECOND_NAME);
LB_PLUGIN(&planted, &second)
#else
LB_PLUGIN(&planted)
#endif
