#pragma once

#include "sim/search/seed_schedules.hpp"
#include "sim/search/trial.hpp"

namespace rtlock::sim {

/// Makes one small random change that keeps the job sequence legal and keeps a job of the task under
/// analysis. `moments` are the event times of the sequence before the change. Most changes align one event
/// with another, since a worst case needs nanosecond timing that chance would never hit.
void mutate(JobSequence& jobs, const Moments& moments, TaskId under_analysis, std::size_t most_jobs,
            const SeedSchedules& seed_schedules, Random& random);

} // namespace rtlock::sim
