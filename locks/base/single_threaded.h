/*
 * With -DLB_SINGLE_THREADED=1 the spinning primitives do nothing, and every attempt succeeds. That
 * is the default on WebAssembly without atomics, where there can be no second thread.
 */
#ifndef LOCKBENCH_BASE_SINGLE_THREADED_H
#define LOCKBENCH_BASE_SINGLE_THREADED_H

#ifndef LB_SINGLE_THREADED
#if defined(__wasm__) && !defined(__wasm_atomics__)
#define LB_SINGLE_THREADED 1
#else
#define LB_SINGLE_THREADED 0
#endif
#endif

/* Opens a function that is then a no-op. The argument is its result, if it has one. */
#define LB_RETURN_IF_SINGLE_THREADED(...)                                                          \
    do {                                                                                           \
        if (LB_SINGLE_THREADED)                                                                    \
            return __VA_ARGS__;                                                                    \
    } while (0)

#endif
