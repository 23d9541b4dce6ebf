#pragma once

#include "experiments/native/bench.hpp"

namespace rtlock::native {

/// What this machine's scheduler costs, without the caches that a job has to fill again.
struct SchedulerCosts {
    Spread context_switch;
    Spread release;
    std::optional<Spread> migration; ///< None with one core.
};

/// Takes about a tenth of a second.
SchedulerCosts bench_scheduler();

} // namespace rtlock::native
