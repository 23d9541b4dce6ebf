#include "bench/systems.hpp"
#include "experiments/slack/slack.hpp"
#include "experiments/tuning/tuner.hpp"

#include <benchmark/benchmark.h>

namespace rtlock::bench {
namespace {

void tune_20_tasks(benchmark::State& state, std::string_view name) {
    Random random{2};
    while (state.KeepRunning()) {
        benchmark::DoNotOptimize(tuning::tune(uap_like_system(4, 20, false, random),
                                              {.protocols = {&find_protocol(name)}, .threads = 2}));
    }
}

void slack_of_20_tasks(benchmark::State& state, std::string_view name) {
    Random random{2};
    while (state.KeepRunning()) {
        const System system = uap_like_system(4, 20, false, random);
        const BoundResult result = analyze(select_protocols(system, name, "").choices).front();
        benchmark::DoNotOptimize(slack::slack_of(system, result, {}, 2));
    }
}

void four_systems(benchmark::internal::Benchmark* benchmark) {
    benchmark->Iterations(4)->UseRealTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(tune_20_tasks, fifo_spin, "fifo-spin")->Apply(four_systems);
BENCHMARK_CAPTURE(tune_20_tasks, omip, "omip")->Apply(four_systems);
BENCHMARK_CAPTURE(slack_of_20_tasks, fifo_spin, "fifo-spin")->Apply(four_systems);
BENCHMARK_CAPTURE(slack_of_20_tasks, omip, "omip")->Apply(four_systems);

} // namespace
} // namespace rtlock::bench
