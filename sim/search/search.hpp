#pragma once

#include "sim/search/findings.hpp"
#include "sim/search/seed_schedules.hpp"

namespace rtlock::sim {

struct Effort {
    std::int64_t budget = 0; ///< In schedules, of which a long one counts as several.
    Time enough = never;     ///< The search may stop once a timely run reaches this.
};

/// Busy windows, an adversary's windows and seed schedules, improved by local search. The result depends only
/// on the arguments.
Findings search(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
                Random random);

/// The search of the first release, bit for bit: only seed schedules and local search, over all tasks.
Findings search_as_released(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal,
                            const Effort& effort, Random random);

/// Plain random simulation, to compare with.
Findings sample(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
                Random random);

/// Throws InputError if the times that a search builds could overflow.
void require_searchable(const Instance& instance);

} // namespace rtlock::sim
