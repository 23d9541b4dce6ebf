#pragma once

#include "workloads/generators/stress.hpp"

namespace rtlock {

/// Gives a plain stress system some of the limits' features.
void mix_in_features(System& system, const StressLimits& limits, Random& random);

/// Draws the job's delay and suspensions, if its task has any.
void vary_pauses(ListedJob& job, const Task& task, Random& random);

} // namespace rtlock
