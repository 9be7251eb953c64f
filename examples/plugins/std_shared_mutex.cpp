// std::shared_mutex as a plugin.
//
//     c++ -std=c++17 -O2 -shared -fPIC $(pkg-config --cflags lockbench) std_shared_mutex.cpp
#include "adapter.hpp"

#include <shared_mutex>

static constexpr lb_lock_type describe()
{
    lb_lock_type type = adapter<std::shared_mutex>::shared_mutex(
        "std-shared-mutex", "the C++ standard library's std::shared_mutex");

    type.properties = LB_PARKS;
    return type;
}

static constexpr lb_lock_type std_shared_mutex = describe();

LB_PLUGIN(&std_shared_mutex)
