#pragma once

#include "sim/exact/expander.hpp"

namespace rtlock::sim {

/// The choices that lead from the start to some state.
using Path = std::vector<ChoiceCode>;

struct SweepResult {
    std::vector<std::pair<Time, Path>> records; ///< For each goal. The value is negative if there is none.
    std::optional<Path> deadlock;
    std::optional<Path> backlog;
};

/// Visits the states breadth first, and adds to `exploration`. The result does not depend on the number of
/// threads.
SweepResult sweep_states(const Sweep& sweep, const ExplorationLimits& limits, Exploration& exploration);

} // namespace rtlock::sim
