#pragma once

#include "sim/search/findings.hpp"
#include "sim/search/neighbourhood.hpp"

namespace rtlock::sim {

/// Puts one job after another in the way, each time the one that does most harm. Each takes one of its locks,
/// nested ones too, just before a request or before a release of the task under analysis. It starts from that
/// task alone or behind its rivals, and from the worst that has been found.
void add_obstacles(Trials& trials, const Neighbourhood& near, const Goal& goal, std::int64_t most_schedules,
                   Findings& findings);

} // namespace rtlock::sim
