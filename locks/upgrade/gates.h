/* A pthread mutex and two condition variables: what the gate locks are built on. */
#ifndef LOCKBENCH_UPGRADE_GATES_H
#define LOCKBENCH_UPGRADE_GATES_H

#include "../base/clock.h"

#include <pthread.h>

LB_BEGIN_DECLS

struct lb_gates {
    pthread_mutex_t mutex;
    pthread_cond_t gate1;
    pthread_cond_t gate2;
};

/* 0 or an error number. */
int lb_gates_init(struct lb_gates *gates);
void lb_gates_destroy(struct lb_gates *gates);

/* With the mutex held. False once the deadline has passed. Not a cancellation point. */
bool lb_gates_wait(struct lb_gates *gates, pthread_cond_t *gate, uint64_t deadline_ns);

LB_END_DECLS

#endif
