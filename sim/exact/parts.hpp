#pragma once

#include "sim/kernel/locking.hpp"

namespace rtlock::sim {

/// Sets of tasks that cannot delay each other: they share no cluster, no lock and no host.
std::vector<std::vector<TaskId>> independent_parts(const Instance& instance, LockingFactory locks,
                                                   ExecutionSite site);

} // namespace rtlock::sim
