// oneTBB's spin_rw_mutex as a plugin. Build it like std_shared_mutex.cpp, and add -ltbb.
//
// It has no upgrade mode: its upgrade_to_writer() may let go of the lock on the way.
#include "adapter.hpp"

#include <oneapi/tbb/spin_rw_mutex.h>

namespace
{

// oneTBB offers the downgrade only through its scoped_lock, which cannot span two calls from C.
struct expose : tbb::spin_rw_mutex {
    using tbb::spin_rw_mutex::downgrade;
};

using adapt = adapter<tbb::spin_rw_mutex>;

constexpr lb_lock_type describe()
{
    lb_lock_type type = adapt::shared_mutex("tbb-spin-rw", "oneTBB's spin_rw_mutex");

    type.unique_to_shared = adapt::call<&expose::downgrade>;
    return type;
}

constexpr lb_lock_type tbb_spin_rw = describe();

} // namespace

LB_PLUGIN(&tbb_spin_rw)
