#pragma once

#include "sim/search/neighbourhood.hpp"

#include <functional>

namespace rtlock::sim {

/// Busy windows of the cluster for tasks with jitter, suspensions or segments, and for peers. Each task is
/// ready at the window's start, with as many jobs as its jitter allows. The longest lower segments begin just
/// before, and the job under analysis tries each place at which one more job goes first. On one processor
/// without locks and suspensions, the worst case is among these.
///
/// It goes on while `visit` returns true, and no window has more than about `most_jobs` jobs.
void for_each_critical_instant(const Neighbourhood& near, std::int64_t most_jobs,
                               const std::function<bool(JobSequence)>& visit);

} // namespace rtlock::sim
