/* C11 atomics under the same names in C and in C++17, which has no <stdatomic.h>. */
#ifndef LOCKBENCH_BASE_ATOMIC_H
#define LOCKBENCH_BASE_ATOMIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#include <atomic>

#define LB_ATOMIC(type) std::atomic<type>
#define LB_ALIGNAS(bytes) alignas(bytes)
#define LB_BEGIN_DECLS extern "C" {
#define LB_END_DECLS }

using std::atomic_bool;
using std::atomic_compare_exchange_strong_explicit;
using std::atomic_compare_exchange_weak_explicit;
using std::atomic_exchange_explicit;
using std::atomic_fetch_add_explicit;
using std::atomic_fetch_and_explicit;
using std::atomic_fetch_or_explicit;
using std::atomic_fetch_sub_explicit;
using std::atomic_fetch_xor_explicit;
using std::atomic_int;
using std::atomic_load_explicit;
using std::atomic_store_explicit;
using std::atomic_thread_fence;
using std::atomic_uint;
using std::atomic_uintptr_t;
using std::memory_order;
using std::memory_order_acq_rel;
using std::memory_order_acquire;
using std::memory_order_relaxed;
using std::memory_order_release;
using std::memory_order_seq_cst;
#else
#include <stdatomic.h>

#define LB_ATOMIC(type) _Atomic(type)
#define LB_ALIGNAS(bytes) _Alignas(bytes)
#define LB_BEGIN_DECLS
#define LB_END_DECLS
#endif

/* Two 64-byte lines, since processors fetch them in pairs. */
#define LB_CACHE_LINE 128

#define LB_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/*
 * In place of `static inline`. A spin loop may call out to yield, and saving registers for that
 * would add a tenth to its caller's uncontended time. Unoptimised builds would emit unused copies.
 */
#ifdef __OPTIMIZE__
#define LB_SLOW_PATH static __attribute__((noinline, unused))
#else
#define LB_SLOW_PATH static inline
#endif

#endif
