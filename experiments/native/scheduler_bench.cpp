#include "experiments/native/scheduler_bench.hpp"

#include "experiments/native/threads.hpp"

#include <algorithm>
#include <atomic>
#include <thread>

namespace rtlock::native {
namespace {

constexpr std::size_t scheduler_samples = 200;
/// On a busy machine, each sample can take a time slice.
constexpr Time patience{100'000'000};
constexpr Time longest_measurement{60'000'000'000};

/// The times from the last clock reading of one thread to the first of another on the same core. The first
/// thread calls `give_way` again and again, and the second `meanwhile`.
template <class GiveWay, class Meanwhile>
std::vector<Time> handover_times(int core, GiveWay give_way, Meanwhile meanwhile) {
    std::atomic<Time> last_seen{never};
    std::atomic<bool> is_done{false};
    std::vector<Time> times;
    run_watched(2, longest_measurement, 0, [&](std::size_t thread) {
        set_cores(pthread_self(), {&core, 1});
        while (thread == 1 && !is_done.load()) {
            last_seen.store(monotonic_time());
            meanwhile();
        }
        for (const Time stop_at = monotonic_time() + patience; thread == 0 && !is_done.load();) {
            last_seen.store(never);
            give_way();
            const Time seen = last_seen.load();
            const Time now = monotonic_time();
            if (seen != never) {
                times.push_back(now - seen);
            }
            is_done.store(times.size() == scheduler_samples || (now > stop_at && !times.empty()));
        }
    });
    return times;
}

/// The times that a thread takes to bind itself to each of these cores in turn.
std::vector<Time> binding_times(std::span<const int> cores) {
    std::vector<Time> times;
    run_watched(1, longest_measurement, 0, [&](std::size_t) {
        set_cores(pthread_self(), cores.last(1));
        const Time stop_at = monotonic_time() + patience;
        for (Time before = monotonic_time();
             times.empty() || (times.size() < scheduler_samples && before < stop_at);
             before = monotonic_time()) {
            set_cores(pthread_self(), cores.subspan(times.size() % cores.size(), 1));
            times.push_back(monotonic_time() - before);
        }
    });
    return times;
}

Time median_of(std::vector<Time> times) {
    std::ranges::sort(times);
    return times[times.size() / 2];
}

Spread spread_beyond(std::vector<Time> times, Time part) {
    for (Time& time : times) {
        time = std::max(zero_time, time - part);
    }
    return spread_of(std::move(times));
}

} // namespace

SchedulerCosts bench_scheduler() {
    const std::vector<int> cores = usable_cores();
    const auto yield = [] { std::this_thread::yield(); };
    const std::vector<Time> switches = handover_times(cores.front(), yield, yield);
    // The timer's interrupt stops the other thread, and a switch follows.
    constexpr Time nap{200'000};
    const std::vector<Time> wakings = handover_times(
        cores.front(), [&] { sleep_until(monotonic_time() + nap); }, [] {});
    SchedulerCosts costs{spread_of(switches), spread_beyond(wakings, median_of(switches)), std::nullopt};
    if (cores.size() > 1) {
        const Time call = median_of(binding_times(std::span{cores}.first(1)));
        costs.migration = spread_beyond(binding_times(std::span{cores}.first(2)), call + median_of(switches));
    }
    return costs;
}

} // namespace rtlock::native
