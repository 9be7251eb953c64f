/*
 * Typed atomic values: a cell, an option and a flag. See lb_cell(3).
 * Every write releases and every read acquires, so each can hand data to another thread.
 */
#ifndef LOCKBENCH_SYNC_CELL_H
#define LOCKBENCH_SYNC_CELL_H

#include "../base/atomic.h"

#ifdef __cplusplus
#define LB_STATIC_ASSERT static_assert
#else
#define LB_STATIC_ASSERT _Static_assert
#endif

/* A macro's arguments that are types or names cannot be put in parentheses. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */

/*
 * Defines `struct name`, which holds a value of any type that fits a pointer, and its functions.
 * Unlike _Atomic(type), it needs no libatomic for an odd size. It starts as all zero bytes.
 */
#define LB_DEFINE_CELL(name, type)                                                                 \
    struct name {                                                                                  \
        atomic_uintptr_t word;                                                                     \
    };                                                                                             \
    __attribute__((unused)) static inline uintptr_t name##_pack(type value)                        \
    {                                                                                              \
        uintptr_t word = 0;                                                                        \
        __builtin_memcpy(&word, &value, sizeof value);                                             \
        return word;                                                                               \
    }                                                                                              \
    __attribute__((unused)) static inline type name##_unpack(uintptr_t word)                       \
    {                                                                                              \
        type value;                                                                                \
        __builtin_memcpy(&value, &word, sizeof value);                                             \
        return value;                                                                              \
    }                                                                                              \
    __attribute__((unused)) static inline type name##_load(struct name *cell)                      \
    {                                                                                              \
        return name##_unpack(atomic_load_explicit(&cell->word, memory_order_acquire));             \
    }                                                                                              \
    __attribute__((unused)) static inline void name##_store(struct name *cell, type value)         \
    {                                                                                              \
        atomic_store_explicit(&cell->word, name##_pack(value), memory_order_release);              \
    }                                                                                              \
    __attribute__((unused)) static inline type name##_swap(struct name *cell, type value)          \
    {                                                                                              \
        return name##_unpack(                                                                      \
            atomic_exchange_explicit(&cell->word, name##_pack(value), memory_order_acq_rel));      \
    }                                                                                              \
    __attribute__((unused)) static inline bool name##_compare_exchange(struct name *cell,          \
                                                                       type *expected, type value) \
    {                                                                                              \
        uintptr_t word = 0;                                                                        \
        __builtin_memcpy(&word, expected, sizeof *expected);                                       \
        bool stored = atomic_compare_exchange_strong_explicit(                                     \
            &cell->word, &word, name##_pack(value), memory_order_acq_rel, memory_order_acquire);   \
        __builtin_memcpy(expected, &word, sizeof *expected);                                       \
        return stored;                                                                             \
    }                                                                                              \
    LB_STATIC_ASSERT(sizeof(type) <= sizeof(uintptr_t), "a cell's type must fit a pointer")

/*
 * Defines a cell that holds a pointer to `type` or nothing, with three more functions. Whoever
 * takes the pointer out owns it. It starts zeroed, which is nothing.
 */
#define LB_DEFINE_OPTION(name, type)                                                               \
    LB_DEFINE_CELL(name, type *);                                                                  \
    __attribute__((unused)) static inline bool name##_is_some(struct name *option)                 \
    {                                                                                              \
        return name##_load(option) != NULL;                                                        \
    }                                                                                              \
    __attribute__((unused)) static inline type *name##_take(struct name *option)                   \
    {                                                                                              \
        return name##_swap(option, NULL);                                                          \
    }                                                                                              \
    __attribute__((unused)) static inline bool name##_offer(struct name *option, type *value)      \
    {                                                                                              \
        type *nothing = NULL;                                                                      \
        return name##_compare_exchange(option, &nothing, value);                                   \
    }                                                                                              \
    struct name

/* NOLINTEND(bugprone-macro-parentheses) */

LB_BEGIN_DECLS

/* Unlike atomic_flag, it can be read without being set. Starts zeroed, which is clear. */
struct lb_flag {
    atomic_bool set;
};

static inline bool lb_flag_is_set(struct lb_flag *flag)
{
    return atomic_load_explicit(&flag->set, memory_order_acquire);
}

/* This and the next say whether it was set before. */
static inline bool lb_flag_set(struct lb_flag *flag)
{
    return atomic_exchange_explicit(&flag->set, true, memory_order_acq_rel);
}

static inline bool lb_flag_clear(struct lb_flag *flag)
{
    return atomic_exchange_explicit(&flag->set, false, memory_order_acq_rel);
}

LB_END_DECLS

#endif
