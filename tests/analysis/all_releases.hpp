#pragma once

#include "workloads/model/system.hpp"

namespace rtlock {

/// Each task's longest response, over every way in which sporadic tasks without locks can run in one cluster.
/// It goes tick by tick, and shares nothing with the kernel. Jobs take their WCET. They may have jitter, be
/// non-preemptive, and share priorities in order of arrival. The backlogs must be bounded.
PerTask<Time> longest_responses_by_brute_force(const System& system);

} // namespace rtlock
