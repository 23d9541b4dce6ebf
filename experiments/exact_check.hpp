#pragma once

#include "experiments/check.hpp"

namespace rtlock {

/// The grid that was asked for, or the finest. Throws InputError, with a coarser one to try, if there is no
/// hope.
Time explorable_grid(const Choice& choice, const CheckOptions::Exact& wanted);

/// Fills in `found` for all the searches of one protocol.
sim::Exploration explore_exactly(std::span<TaskSearch> task_searches, std::span<const BoundResult> results,
                                 Time grid, const CheckOptions& options);

} // namespace rtlock
