#include "bench/memory.hpp"
#include "experiments/check.hpp"

#include <benchmark/benchmark.h>

namespace rtlock::bench {
namespace {

struct Shape {
    std::int64_t period;
    std::int64_t wcet;
    std::int64_t section;
};

/// Tasks in short form, each with one section on the same resource, in turn on each cluster.
System system_of(const std::vector<Shape>& shapes, std::uint32_t processors, std::uint32_t cluster_size,
                 Scheduler scheduler, bool shares) {
    constexpr Time step{1000};
    System system;
    system.platform = {.processors = processors, .cluster_size = cluster_size, .speeds = {}};
    system.scheduler = scheduler;
    for (const Shape& shape : shapes) {
        const ClusterId cluster{system.tasks.size() % system.platform.clusters()};
        const ResourceId resource{shares ? 0 : cluster.index()};
        if (resource.index() == system.resources.size()) {
            system.resources.push_back({"r" + std::to_string(resource.index())});
        }
        system.tasks.push_back({"T" + std::to_string(system.tasks.size()), shape.period * step,
                                shape.period * step, zero_time, cluster, std::nullopt,
                                Body{ShortForm{shape.wcet * step, {{{{resource}}, shape.section * step}}}}});
    }
    return system;
}

void explore(benchmark::State& state, const System& system, std::string_view protocol) {
    const std::vector<Choice> choices = select_protocols(system, protocol, "").choices;
    const double before = peak_kib();
    sim::Exploration explored;
    while (state.KeepRunning()) {
        explored = check(choices, {}, {.threads = 2, .exact = CheckOptions::Exact{.most_states = 20'000'000}})
                       .front()
                       .explored.value_or(explored);
    }
    const auto states = static_cast<double>(explored.states);
    state.counters["states"] = states;
    state.counters["states/s"] = {states, benchmark::Counter::kIsIterationInvariantRate};
    state.counters["bytes/state"] = static_cast<double>(explored.bytes) / states;
    state.counters["growth_KiB"] = peak_kib() - before;
    state.SetLabel(std::string{sim::ending_names.of(explored.ending)});
}

/// On the first of these platforms that the protocol fits: partitioned EDF, global EDF, the same with fixed
/// priorities, and that with a resource for each processor.
void four_tasks(benchmark::State& state) {
    const Protocol& protocol = catalog()[static_cast<std::size_t>(state.range(0))];
    for (const bool shares : {true, false}) {
        for (const Scheduler scheduler : {Scheduler::Edf, Scheduler::FixedPriority}) {
            for (const std::uint32_t cluster_size : {1U, 2U}) {
                const System system = system_of({{9, 2, 1}, {10, 3, 1}, {11, 2, 1}, {12, 3, 2}}, 2,
                                                cluster_size, scheduler, shares);
                if (unmet_precondition(protocol, system).empty()) {
                    explore(state, system, protocol.name);
                    return;
                }
            }
        }
    }
    state.SkipWithError("no platform fits");
}

void five_tasks(benchmark::State& state, std::string_view protocol, std::uint32_t cluster_size,
                Scheduler scheduler) {
    explore(state,
            system_of({{10, 2, 1}, {13, 3, 1}, {16, 4, 2}, {18, 4, 2}, {20, 5, 2}}, 3, cluster_size,
                      scheduler, true),
            protocol);
}

void once(benchmark::internal::Benchmark* benchmark) {
    benchmark->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);
}

void each_protocol(benchmark::internal::Benchmark* benchmark) {
    once(benchmark->DenseRange(0, static_cast<std::int64_t>(catalog().size()) - 1));
}

BENCHMARK(four_tasks)->Name("exact/four_tasks")->Apply(each_protocol);
BENCHMARK_CAPTURE(five_tasks, mpcp, "mpcp", 1, Scheduler::FixedPriority)
    ->Name("exact/five_tasks/mpcp")
    ->Apply(once);
BENCHMARK_CAPTURE(five_tasks, omip, "omip", 3, Scheduler::Edf)->Name("exact/five_tasks/omip")->Apply(once);

} // namespace
} // namespace rtlock::bench
