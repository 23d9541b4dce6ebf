#pragma once

#include "experiments/selection.hpp"
#include "experiments/witness.hpp"
#include "sim/search/exhaustive.hpp"

#include <functional>
#include <memory>
#include <span>

namespace rtlock {

using SharedWitness = std::shared_ptr<const Witness>;

/// The search for one task's worst case under one protocol and by one measure, with its results.
struct TaskSearch : Prepared {
    sim::Goal goal;
    sim::Effort effort;
    bool as_released = false; ///< See CheckOptions::as_released.
    sim::Findings found = {};
    SharedWitness worst = {};
    SharedWitness worst_timely = {};
    SharedWitness stuck = {};
    std::uint64_t round = 0; ///< Tells further searches for one goal apart.

    void search(const sim::SeedSchedules& seed_schedules, std::uint64_t seed);
    void search(sim::Trials& trials, const sim::SeedSchedules& seed_schedules, std::uint64_t seed);

    /// Turns what was found into confirmed witnesses, and frees the job sequences behind them.
    void make_witnesses(sim::Trials& trials, const sim::TaskIndex& index, bool shrinks = true);

    /// Replays these jobs, unshrunk, as the only witness.
    void replay_listed_jobs(const sim::JobSequence& jobs);
};

/// Fills in `found` for all the searches of one protocol by running every behaviour on the grid.
void search_exhaustively(std::span<TaskSearch> task_searches, const sim::Grid& grid, unsigned threads,
                         const std::function<void()>& part_done);

inline constexpr std::size_t exhaustive_parts = 64;

} // namespace rtlock
