#pragma once

#include "experiments/analyze.hpp"
#include "experiments/native/bench.hpp"
#include "experiments/native/run.hpp"
#include "experiments/native/scheduler_bench.hpp"

#include <span>

namespace rtlock::reports {

/// A native run, the simulation of its releases, and the protocol's default bound.
struct NativeComparison {
    native::Run run;
    Simulation simulated;
    BoundResult bound;
};

std::string native_run_text(const NativeComparison& comparison);
std::string native_run_json(const NativeComparison& comparison);

std::string bench_text(const BenchScenario& scenario, std::span<const native::BenchResult> results,
                       const native::SchedulerCosts& scheduler);

/// With `overheads`, each protocol's 99th percentile, so that --overheads reads it. `scheduler` has
/// the same for --scheduler-overheads.
std::string bench_json(const BenchScenario& scenario, std::span<const native::BenchResult> results,
                       const native::SchedulerCosts& scheduler, std::size_t cores);

} // namespace rtlock::reports
