#pragma once

#include "analysis/response/response.hpp"

namespace rtlock::analysis {

/// Response times on one processor under EDF, FIFO or fair lateness, in the order of `Delays::tasks_of`. As
/// in Spuri's analysis, a job is tried at each place in a busy window. Without locks, this is exact.
std::vector<WorstJob> priority_point_responses(Delays& delays, ClusterId cluster);

/// Whether that analysis gives no task more than its deadline. This takes far fewer steps.
bool priority_points_meet_deadlines(Delays& delays, ClusterId cluster);

} // namespace rtlock::analysis
