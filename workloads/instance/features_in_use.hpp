#pragma once

#include "workloads/model/features.hpp"

namespace rtlock {

ModelFeatures features_of(const System& system);

/// Two tasks that are not in the background have one fixed priority.
bool has_equal_priorities(const System& system);

} // namespace rtlock
