#pragma once

#include "catalog/catalog.hpp"
#include "formats/bench_scenario/bench_file.hpp"

namespace rtlock::native {

struct Spread {
    Time mean;
    Time percentile99;
    Time most;
};

Spread spread_of(std::vector<Time> samples);

struct BenchResult {
    const Protocol* protocol = nullptr;
    std::int64_t requests = 0;
    std::int64_t failures =
        0;           ///< Requests that the timing wheel refused after an overrun, and that were retried.
    Spread overhead; ///< In the lock and unlock calls.
    Spread blocking; ///< Waiting between them.
};

/// One task a thread, each with its one section.
System bench_system(const BenchScenario& scenario, SupportedClusters shape);

/// Section 7 of the replica paper: pinned threads take the lock in a tight loop.
BenchResult bench_lock(const BenchScenario& scenario, const Protocol& protocol);

} // namespace rtlock::native
