#pragma once

#include "sim/exact/exploration.hpp"
#include "sim/search/findings.hpp"

namespace rtlock::sim {

struct ExactSettings {
    Time grid;
    ExecutionSite site = ExecutionSite::Home; ///< The protocol's.
    bool reorders = true;                     ///< As in Behaviours.
    bool prunes = true; ///< Else it explores the system as a whole, and tells all different states apart.
    ExplorationLimits limits = {};
};

struct ExactResult {
    Exploration exploration;
    std::vector<Findings>
        found; ///< For each goal. If the exploration is complete, these are the worst cases.
};

/// Explores the states that the system can reach on a grid, as docs/exact.md defines it. `response_bounds`
/// only say how long a late job is worth following.
ExactResult explore(const Instance& instance, LockingFactory locks, std::span<const Goal> goals,
                    const PerTask<Time>& response_bounds, const ExactSettings& settings);

} // namespace rtlock::sim
