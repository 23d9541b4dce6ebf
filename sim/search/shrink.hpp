#pragma once

#include "sim/search/neighbourhood.hpp"

#include <functional>

namespace rtlock::sim {

/// Drops jobs and simplifies times for as long as `still_shows` holds. A job that runs as stated ends up
/// without `runs` and `order`. It gives up once it has tried `allowance` jobs in all.
JobSequence shrink(JobSequence jobs, const TaskIndex& index, std::int64_t allowance,
                   const std::function<bool(const JobSequence&)>& still_shows);

} // namespace rtlock::sim
