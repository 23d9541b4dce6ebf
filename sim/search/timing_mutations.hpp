#pragma once

#include "base/random.hpp"
#include "sim/search/job_sequence.hpp"

namespace rtlock::sim {

/// Changes when the job at `index` is ready, where it suspends itself and for how long, or at which segment
/// it stands at `moment`. False if its task allows none of that. The caller has to make the sequence legal.
bool mutate_timing(JobSequence& jobs, std::size_t index, const BodyLayout& layout, Time moment,
                   Random& random);

} // namespace rtlock::sim
