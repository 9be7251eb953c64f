/*
 * A bounded queue on liblockbench: guards, and condition variables that wait on them.
 *
 *     cc queue.c $(pkg-config --cflags --libs lockbench) -o queue
 */
#include <lockbench/mutex/futex.h>
#include <lockbench/sync/cond_any.h>

#include <pthread.h>
#include <stdio.h>

#define CAPACITY 8
#define ITEMS 1000

static struct lb_futex lock; /* to try another lock, change this and LB_LOCKABLE below */
static struct lb_cond_any not_empty, not_full;
static unsigned items[CAPACITY], added, removed;

static void push(unsigned item)
{
    LB_GUARD guard = lb_guard_take(LB_LOCKABLE(futex, &lock), LB_MODE_UNIQUE);

    while (added - removed == CAPACITY)
        lb_cond_any_wait(&not_full, &guard);
    items[added++ % CAPACITY] = item;
    lb_cond_any_notify_one(&not_empty);
}

static unsigned pop(void)
{
    LB_GUARD guard = lb_guard_take(LB_LOCKABLE(futex, &lock), LB_MODE_UNIQUE);

    while (added == removed)
        lb_cond_any_wait(&not_empty, &guard);
    lb_cond_any_notify_one(&not_full);
    return items[removed++ % CAPACITY]; /* the guard unlocks after this is read */
}

static void *produce(void *unused)
{
    for (unsigned item = 1; item <= ITEMS; item++)
        push(item);
    return unused;
}

int main(void)
{
    pthread_t producer;
    unsigned sum = 0;

    if (lb_cond_any_init(&not_empty) || lb_cond_any_init(&not_full) ||
        pthread_create(&producer, NULL, produce, NULL))
        return 1;
    for (unsigned i = 0; i < ITEMS; i++)
        sum += pop();
    pthread_join(producer, NULL);
    printf("%u\n", sum);
    return 0;
}
