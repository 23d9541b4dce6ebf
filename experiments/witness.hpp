#pragma once

#include "experiments/simulation.hpp"
#include "sim/monitors/timeline.hpp"
#include "sim/search/blocking_trace.hpp"
#include "sim/search/neighbourhood.hpp"

#include <memory>
#include <optional>

namespace rtlock {

/// A job sequence that demonstrates blocking, a miss or a fault under a protocol, with the result of
/// replaying it.
struct Witness : Prepared {
    sim::Goal goal;
    sim::JobSequence jobs;
    sim::Outcome outcome;
    std::optional<sim::BlockingTrace> blocking_trace;
    std::vector<sim::Violation> violations;
    sim::Timeline timeline = {};
    std::vector<std::pair<TaskId, Time>> responses = {}; ///< The longest of each task that completed a job.
    /// The task misses its deadline with these jobs, and does so if their locks are ignored too.
    bool is_late_without_locks = false;
    std::vector<TaskId> stuck = {}; ///< The tasks with a job that never completes.

    [[nodiscard]] bool leaves_pending(TaskId task) const { return std::ranges::count(stuck, task) != 0; }

    /// A system file that stands alone and replays to the same figure.
    [[nodiscard]] std::string yaml() const;
};

inline constexpr std::size_t phases_of_a_witness = 2000;

/// Replays the jobs with all monitors on, in a new kernel unless one is given.
Witness confirm(const Prepared& prepared, const sim::Goal& goal, sim::JobSequence jobs,
                std::size_t most_phases = phases_of_a_witness, sim::Kernel* kernel = nullptr);

/// What shrinking works with.
struct Shrinking {
    sim::Trials& trials;
    const sim::TaskIndex& index;
    std::int64_t allowance; ///< The jobs that it may simulate in all.
    std::size_t most_phases = phases_of_a_witness;
};

/// Shrinks the jobs, keeping their figure and whether they are timely, and then confirms them.
Witness shrink_and_confirm(const Prepared& prepared, const sim::Goal& goal, sim::JobSequence jobs,
                           const Shrinking& shrinking);

} // namespace rtlock
