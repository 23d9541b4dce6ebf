#pragma once

#include "sim/search/seed_schedules.hpp"
#include "sim/search/trial.hpp"

#include <optional>

namespace rtlock::sim {

struct Find {
    Time value{-1}; ///< Negative until a job sequence is found.
    JobSequence jobs;
};

/// The worst that a search has seen.
struct Findings {
    Find worst;
    Find worst_timely; ///< The worst run in which no job takes longer than the goal assumes.
    Miss worst_miss;
    JobSequence late;                 ///< The run with that miss.
    std::optional<JobSequence> stuck; ///< A run that deadlocks.
    std::int64_t schedules = 0;

    void note(const JobSequence& jobs, const Outcome& outcome);
    void merge(const Findings& other);
};

struct Effort {
    std::int64_t budget = 0; ///< In schedules.
    Time enough = never;     ///< The search may stop once a timely run reaches this.
};

/// Seed schedules, improved by local search. The result depends only on the arguments.
Findings search(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
                Random random);

/// Plain random simulation, to compare with.
Findings sample(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, const Effort& effort,
                Random random);

/// Throws InputError if the times that a search builds could overflow.
void require_searchable(const Instance& instance);

} // namespace rtlock::sim
