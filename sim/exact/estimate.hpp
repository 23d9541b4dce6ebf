#pragma once

#include "workloads/instance/instance.hpp"

#include <span>

namespace rtlock::sim {

/// Roughly how many states these independent parts have. It is often wrong by a factor of ten.
double estimated_states(const Instance& instance, std::span<const std::vector<TaskId>> parts, Time grid);

} // namespace rtlock::sim
