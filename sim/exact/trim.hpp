#pragma once

#include "sim/search/trial.hpp"

namespace rtlock::sim {

/// Drops jobs and choices of order that the goal's figure does not need. Unlike `shrink`, it keeps that
/// figure exactly and all times on their grid. With `is_deadlock`, it keeps only the deadlock.
JobSequence trimmed(JobSequence jobs, Trials& trials, const Goal& goal, bool is_deadlock);

} // namespace rtlock::sim
