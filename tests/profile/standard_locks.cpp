// C++'s locks, which reach pthreads through layers of library code and never call init.
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <shared_mutex>

namespace shop
{
std::shared_timed_mutex catalog;

struct Till {
    std::mutex mutex;
    std::condition_variable opened;

    __attribute__((noinline)) void sell(int times)
    {
        for (int i = 0; i < times; i++)
            const std::lock_guard<std::mutex> guard(mutex);
    }

    __attribute__((noinline)) void idle()
    {
        std::unique_lock<std::mutex> guard(mutex);
        opened.wait_for(guard, std::chrono::milliseconds(1));
    }
};
} // namespace shop

int main()
{
    const auto first = std::make_unique<shop::Till>();
    const auto second = std::make_unique<shop::Till>();

    first->sell(500);
    second->idle();
    for (int i = 0; i < 30; i++)
        const std::shared_lock<std::shared_timed_mutex> guard(shop::catalog);
    const std::unique_lock<std::shared_timed_mutex> guard(shop::catalog, std::chrono::seconds(1));
    return guard.owns_lock() ? 0 : 1;
}
