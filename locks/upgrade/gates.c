#include "gates.h"

static int init_gate(pthread_cond_t *gate)
{
    pthread_condattr_t attributes;
    int error = pthread_condattr_init(&attributes);

    if (error)
        return error;
    error = pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    if (!error)
        error = pthread_cond_init(gate, &attributes);
    pthread_condattr_destroy(&attributes);
    return error;
}

int lb_gates_init(struct lb_gates *gates)
{
    int error = pthread_mutex_init(&gates->mutex, NULL);

    if (error)
        return error;
    error = init_gate(&gates->gate1);
    if (!error) {
        error = init_gate(&gates->gate2);
        if (!error)
            return 0;
        pthread_cond_destroy(&gates->gate1);
    }
    pthread_mutex_destroy(&gates->mutex);
    return error;
}

void lb_gates_destroy(struct lb_gates *gates)
{
    pthread_cond_destroy(&gates->gate2);
    pthread_cond_destroy(&gates->gate1);
    pthread_mutex_destroy(&gates->mutex);
}

bool lb_gates_wait(struct lb_gates *gates, pthread_cond_t *gate, uint64_t deadline_ns)
{
    int cancel_state;
    int error;

    /* A try form must not let go of the mutex, so that nobody sees what it takes back. */
    if (deadline_ns == 0)
        return false;
    /* A waiter that was cancelled here would leave the mutex held and its flag set. */
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    if (deadline_ns == LB_FOREVER) {
        error = pthread_cond_wait(gate, &gates->mutex);
    } else {
        struct timespec deadline = lb_deadline_timespec(deadline_ns);

        error = pthread_cond_timedwait(gate, &gates->mutex, &deadline);
    }
    pthread_setcancelstate(cancel_state, &cancel_state);
    return error == 0;
}
