/* For the process-wide tables that let a lock be smaller than the state of its waiters. */
#ifndef LOCKBENCH_BASE_HASH_H
#define LOCKBENCH_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Knuth's multiplicative hash, to an index of so many bits. */
static inline size_t lb_hash(uint64_t key, unsigned bits)
{
    return (size_t)(key * UINT64_C(0x9e3779b97f4a7c15) >> (64 - bits));
}

#endif
