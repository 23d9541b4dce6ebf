#pragma once

#include "sim/search/search.hpp"

#include <functional>
#include <optional>

namespace rtlock::sim {

/// The behaviours that an exhaustive search covers.
struct Grid {
    Time step;                  ///< Releases are multiples of this, and so are runs that are cut short.
    Time span;                  ///< The last release is at most this.
    bool starts_at_zero = true; ///< Leaves out schedules that are only later copies of others.
};

/// The largest step that divides all the system's times.
Time finest_grid(const Instance& instance);

/// By default, the step is that one, and the span is long enough to run one job of every task back to back.
Grid grid_for(const Instance& instance, std::optional<Time> step, std::optional<Time> span);

/// How many schedules `enumerate` would run; approximate where that is a vast number.
double schedules_on(const Grid& grid, const Instance& instance);

/// Runs every behaviour on the grid whose release pattern has the index `part` modulo `parts`, and calls
/// `visit` with each. Jobs of the short form take every order of their sections and every split of their
/// gaps.
void enumerate(Trials& trials, const Grid& grid, std::size_t part, std::size_t parts,
               const std::function<void(const JobSequence&, const RunSummary&)>& visit);

} // namespace rtlock::sim
