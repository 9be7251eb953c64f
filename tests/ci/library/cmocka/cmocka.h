/*
 * As much of cmocka's interface as the library's tests use, for targets that have no cmocka.
 * The first failure ends the program.
 */
#ifndef LOCKBENCH_TESTS_CMOCKA_STAND_IN_H
#define LOCKBENCH_TESTS_CMOCKA_STAND_IN_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct CMUnitTest {
    const char *name;
    void (*test_func)(void **state);
    int (*setup_func)(void **state);
    int (*teardown_func)(void **state);
    void *initial_state;
};

static inline void stand_in_check(int holds, const char *text, const char *file, int line)
{
    if (holds)
        return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, text);
    exit(EXIT_FAILURE);
}

static inline int stand_in_within(uintmax_t value, uintmax_t low, uintmax_t high)
{
    return low <= value && value <= high;
}

#define assert_true(condition) stand_in_check(!!(condition), #condition, __FILE__, __LINE__)
#define assert_false(condition) assert_true(!(condition))
#define assert_int_equal(a, b) assert_true((uintmax_t)(a) == (uintmax_t)(b))
#define assert_int_not_equal(a, b) assert_true((uintmax_t)(a) != (uintmax_t)(b))
#define assert_ptr_equal(a, b) assert_true((const void *)(a) == (const void *)(b))
#define assert_null(pointer) assert_ptr_equal(pointer, NULL)
#define assert_non_null(pointer) assert_true((const void *)(pointer) != NULL)
#define assert_string_equal(a, b) assert_true(strcmp(a, b) == 0)
#define assert_in_range(value, low, high)                                                          \
    assert_true(stand_in_within((uintmax_t)(value), (uintmax_t)(low), (uintmax_t)(high)))
#define fail_msg(...) (fprintf(stderr, __VA_ARGS__), stand_in_check(0, "", __FILE__, __LINE__))
#define print_message printf

#define cmocka_unit_test_setup_teardown(test, setup, teardown)                                     \
    {                                                                                              \
#test, test, setup, teardown, NULL                                                         \
    }
#define cmocka_unit_test_setup(test, setup) cmocka_unit_test_setup_teardown(test, setup, NULL)
#define cmocka_unit_test(test) cmocka_unit_test_setup(test, NULL)

static inline int stand_in_run(const struct CMUnitTest *tests, size_t count, int (*setup)(void **),
                               int (*teardown)(void **))
{
    void *group = NULL;

    assert_true(!setup || setup(&group) == 0);
    for (const struct CMUnitTest *test = tests; test < tests + count; test++) {
        void *state = group ? group : test->initial_state;

        fprintf(stderr, "%s\n", test->name);
        assert_true(!test->setup_func || test->setup_func(&state) == 0);
        test->test_func(&state);
        assert_true(!test->teardown_func || test->teardown_func(&state) == 0);
    }
    return teardown ? teardown(&group) : 0;
}

#define cmocka_run_group_tests(tests, setup, teardown)                                             \
    stand_in_run(tests, sizeof(tests) / sizeof(tests)[0], setup, teardown)

#endif
