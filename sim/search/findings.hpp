#pragma once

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

    /// Whether `note` would keep a run with this outcome.
    [[nodiscard]] bool is_news(const Outcome& outcome) const;
    void note(const JobSequence& jobs, const Outcome& outcome);
    void merge(const Findings& other);
};

} // namespace rtlock::sim
