#include "experiments/native/bench.hpp"

#include "catalog/preparation.hpp"
#include "experiments/native/threads.hpp"
#include "sim/locking/thread_locks.hpp"
#include "workloads/model/system.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <latch>
#include <numeric>

namespace rtlock::native {
namespace {

struct Samples {
    std::vector<Time> overheads;
    std::vector<Time> waits;
    std::int64_t failures = 0;
};

/// What one reading of the clock adds to an interval.
Time clock_cost() {
    std::array<Time, 1001> costs;
    for (Time& cost : costs) {
        const Time before = monotonic_time();
        cost = monotonic_time() - before;
    }
    std::ranges::sort(costs);
    return costs[costs.size() / 2];
}

void take_in_a_loop(sim::ThreadLocks& locks, const Task& task, TaskId id, const BenchScenario& scenario,
                    Time stop_at, Samples& samples) {
    const Time hold{std::llround(scenario.cs_ratio * static_cast<double>(scenario.length.ns()))};
    const Time clock = clock_cost();
    const Step& lock = task.body.steps()[1];
    const Step& unlock = task.body.steps()[3];
    Time now = monotonic_time();
    for (std::int64_t round = 0; round < scenario.rounds && now < stop_at; ++round) {
        const Time start = monotonic_time();
        sim::Machines* const awaited = locks.begin_lock(id, lock, start.ns());
        const Time issued = now = monotonic_time();
        if (awaited != nullptr) {
            samples.failures += awaited->await(id);
            now = monotonic_time();
        }
        const Time granted = now;
        while (now - granted < hold) {
            now = monotonic_time();
        }
        locks.unlock(id, unlock);
        const Time releasing = monotonic_time() - now;
        samples.overheads.push_back(std::max(zero_time, issued - start + releasing - 2 * clock));
        samples.waits.push_back(granted - issued);
    }
}

} // namespace

Spread spread_of(std::vector<Time> samples) {
    if (samples.empty()) {
        return {};
    }
    std::ranges::sort(samples);
    const auto rank = static_cast<std::size_t>(divide_up(99 * std::ssize(samples), 100));
    return {std::accumulate(samples.begin(), samples.end(), zero_time) / std::ssize(samples),
            samples[rank - 1], samples.back()};
}

System bench_system(const BenchScenario& scenario, SupportedClusters shape) {
    const bool partitioned = shape == SupportedClusters::Partitioned || shape == SupportedClusters::Hosted;
    System system;
    system.platform = {scenario.threads, partitioned ? 1 : scenario.threads, {}};
    system.scheduler = Scheduler::RateMonotonic;
    system.resources.push_back({"pool", scenario.replicas});
    system.options.wheel_slot = scenario.slot;
    for (std::uint32_t thread = 0; thread < scenario.threads; ++thread) {
        Task& task = system.tasks.emplace_back();
        task.name = fmt::format("thread{}", thread + 1);
        task.period = task.deadline = scenario.time_limit;
        task.cluster = ClusterId{thread % system.platform.clusters()};
        const ShortRequest request{
            {{ResourceId{0}, Access::Write, scenario.demands[thread % scenario.demands.size()]}},
            scenario.length};
        set_short_form(task, scenario.length, {&request, 1});
    }
    return system;
}

BenchResult bench_lock(const BenchScenario& scenario, const Protocol& protocol) {
    const std::shared_ptr<const Instance> instance =
        prepare(bench_system(scenario, protocol.clusters), protocol).instance;
    sim::ThreadLocks locks{*instance, protocol.locks.native(*instance)};
    const std::vector<int> cores = usable_cores();
    std::vector<Samples> samples(scenario.threads);
    std::latch all_ready{scenario.threads};
    const Time stop_at = monotonic_time() + scenario.time_limit;
    const Time last_round = checked_product(scenario.threads, 2 * scenario.length + Time{1'000'000'000});
    run_watched(scenario.threads, scenario.time_limit + last_round, 0, [&](std::size_t thread) {
        set_cores(pthread_self(), {&cores[thread % cores.size()], 1});
        Samples own;
        own.overheads.reserve(static_cast<std::size_t>(scenario.rounds));
        own.waits.reserve(static_cast<std::size_t>(scenario.rounds));
        all_ready.arrive_and_wait();
        take_in_a_loop(locks, instance->tasks[TaskId{thread}], TaskId{thread}, scenario, stop_at, own);
        samples[thread] = std::move(own);
    });
    Samples all;
    for (const Samples& of_thread : samples) {
        all.overheads.insert(all.overheads.end(), of_thread.overheads.begin(), of_thread.overheads.end());
        all.waits.insert(all.waits.end(), of_thread.waits.begin(), of_thread.waits.end());
        all.failures += of_thread.failures;
    }
    return {&protocol, std::ssize(all.waits), all.failures, spread_of(all.overheads), spread_of(all.waits)};
}

} // namespace rtlock::native
