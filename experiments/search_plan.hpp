#pragma once

#include "experiments/check.hpp"

namespace rtlock {

/// The searches that every task gets: one for each kind of blocking that the chosen bounds limit, and one for
/// its response. `results` are those of the chosen bounds, followed by any that only tell where to stop.
std::vector<TaskSearch> first_searches(const Choice& choice, std::span<const BoundResult> results,
                                       const CheckOptions& options);

inline constexpr std::uint64_t further_rounds = 2;

/// Longer searches for the few tasks in doubt that have come closest to their deadlines. None once a miss is
/// found, or if the analysis rules one out. `round` counts from 1.
std::vector<TaskSearch> further_searches(std::span<const TaskSearch> done,
                                         std::span<const BoundResult> results, const CheckOptions& options,
                                         std::uint64_t round);

} // namespace rtlock
