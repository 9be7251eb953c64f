#include "turnstile.h"

#include "../base/hash.h"
#include "../mutex/futex.h"

#define BUCKET_BITS 8

/* The waiters for all the keys that hash alike, in order of arrival. */
struct bucket {
    LB_ALIGNAS(LB_CACHE_LINE) struct lb_futex mutex;
    struct lb_turn *last;
};

static struct bucket buckets[1 << BUCKET_BITS];

static struct bucket *bucket_of(const void *key)
{
    return &buckets[lb_hash((uintptr_t)key, BUCKET_BITS)];
}

bool lb_turnstile_enter(struct lb_turn *turn, const void *key, uint64_t deadline_ns)
{
    struct bucket *bucket = bucket_of(key);

    lb_futex_lock(&bucket->mutex);
    struct lb_turn *ahead = bucket->last;

    while (ahead && ahead->key != key)
        ahead = ahead->earlier;
    *turn = (struct lb_turn){.key = key, .earlier = bucket->last, .first = !ahead};
    if (bucket->last)
        bucket->last->later = turn;
    bucket->last = turn;
    lb_futex_unlock(&bucket->mutex);

    /* Pairs with the release in lb_turnstile_leave(). */
    while (!atomic_load_explicit(&turn->first, memory_order_acquire))
        if (!lb_futex_wait(&turn->first, false, deadline_ns))
            return false;
    return true;
}

void lb_turnstile_leave(struct lb_turn *turn)
{
    struct bucket *bucket = bucket_of(turn->key);
    struct lb_turn *heir = NULL;

    lb_futex_lock(&bucket->mutex);
    /* A waiter that timed out may have become the first since, and then it passes that on too. */
    if (atomic_load_explicit(&turn->first, memory_order_relaxed))
        heir = turn->later;
    while (heir && heir->key != turn->key)
        heir = heir->later;
    if (heir)
        atomic_store_explicit(&heir->first, true, memory_order_release);

    if (turn->earlier)
        turn->earlier->later = turn->later;
    if (turn->later)
        turn->later->earlier = turn->earlier;
    else
        bucket->last = turn->earlier;
    lb_futex_unlock(&bucket->mutex);

    if (heir)
        lb_futex_wake(&heir->first, 1);
}
