#include "bench/systems.hpp"
#include "experiments/check.hpp"
#include "sim/search/mutations.hpp"
#include "sim/search/saved_prefixes.hpp"

#include <benchmark/benchmark.h>

namespace rtlock::bench {
namespace {

/// The mean ratio of worst found to bound, at the same number of schedules a task.
void tightness(benchmark::State& state, decltype(&sim::search) method, std::string_view name) {
    Random random{1};
    const Protocol& protocol = find_protocol(name);
    double ratios = 0;
    double tasks = 0;
    while (state.KeepRunning()) {
        const System system = uap_like_system(4, 12, true, random);
        const BoundResult result = analyze(select_protocols(system, name, "").choices).front();
        const analysis::BlockingTerms& bounds = result.verdict.blocking;
        const sim::SeedSchedules seed_schedules{*result.instance};
        sim::Trials trials{*result.instance, protocol.locks.simulated};
        for (const TaskId task : system.tasks.ids()) {
            if (bounds.total(task) != zero_time) {
                const Time found =
                    method(trials, seed_schedules, {task, Measure::Oblivious}, {state.range(0)}, Random{1})
                        .worst_timely.value;
                ratios += static_cast<double>(std::max(found, zero_time).ns()) /
                          static_cast<double>(bounds.total(task).ns());
                ++tasks;
            }
        }
    }
    state.counters["found/bound"] = ratios / tasks;
}

void check_20_tasks(benchmark::State& state) {
    Random random{2};
    while (state.KeepRunning()) {
        const System system = uap_like_system(8, 20, true, random);
        benchmark::DoNotOptimize(check(select_protocols(system, "gipp", "").choices, {}, {.threads = 2}));
    }
}

/// One step of local search in a window of 30 jobs a task.
void variant_of_long_window(benchmark::State& state, bool resumes) {
    Random random{3};
    const System system = uap_like_system(4, 12, true, random);
    const Prepared prepared = select_protocols(system, "gipp", "").choices.front();
    const sim::SeedSchedules seed_schedules{*prepared.instance};
    sim::JobSequence base;
    for (const TaskId task : system.tasks.ids()) {
        for (std::int64_t job = 0; job < 30; ++job) {
            base.push_back(seed_schedules.layout(task).stated_job(task, job * system.tasks[task].period));
        }
    }
    sim::Trials trials{*prepared.instance, prepared.protocol->locks.simulated};
    const sim::Goal goal{TaskId{0}, std::nullopt};
    sim::SavedPrefixes prefixes{trials, goal};
    const sim::JobSequence none;
    sim::JobSequence variant = base;
    prefixes.run(variant, base);
    const sim::Moments moments = prefixes.moments();
    while (state.KeepRunning()) {
        variant = base;
        sim::mutate(variant, moments, goal.under_analysis, 2 * base.size(), seed_schedules, random);
        benchmark::DoNotOptimize(prefixes.run(variant, resumes ? base : none));
    }
}

void budgets(benchmark::internal::Benchmark* benchmark) {
    benchmark->Arg(100)->Arg(2000)->Iterations(4)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(tightness, search_gipp, sim::search, "gipp")->Apply(budgets);
BENCHMARK_CAPTURE(tightness, random_gipp, sim::sample, "gipp")->Apply(budgets);
BENCHMARK_CAPTURE(variant_of_long_window, from_zero, false)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(variant_of_long_window, resumed, true)->Unit(benchmark::kMicrosecond);
BENCHMARK(check_20_tasks)->Iterations(4)->UseRealTime()->Unit(benchmark::kMillisecond);

} // namespace
} // namespace rtlock::bench
