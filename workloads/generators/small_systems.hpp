#pragma once

#include "workloads/model/system.hpp"

#include <functional>

namespace rtlock {

/// Every system that `accepts` takes, from the smallest up to the first size at which there are `at_least`.
/// Of systems that differ only in the numbers of their clusters or resources, there is one.
///
/// A system has two to four tasks, on up to three processors in clusters of any size, under fixed priorities
/// or EDF. A task runs for one `step` without a lock, or has sections of one or two steps on two resources:
/// one section, two in any order, or two nested ones, and perhaps one step besides. Two tasks share a
/// resource. The periods rise by a step from task to task, from once or twice the sum of all WCETs. That sum
/// is the size, and the number of tasks comes second.
std::vector<System> small_systems(std::size_t at_least, Time step,
                                  const std::function<bool(const System&)>& accepts);

} // namespace rtlock
