#pragma once

#include "sim/search/neighbourhood.hpp"
#include "sim/search/trial.hpp"

namespace rtlock::sim {

/// All that can outrank the task under analysis is released periodically from time zero.
struct BusyWindow {
    Time offset; ///< The release of the job under analysis. Its task's earlier jobs come a period apart.
    Time end;    ///< When that job would complete on one processor without locks.
};

/// The few windows with the longest such responses, best first. Of those with at most `most_jobs` jobs, it
/// weighs each in which the job follows one of its own task, or is just outranked by one of another. On one
/// processor without locks, the worst case is among these (Lehoczky; Spuri).
std::vector<BusyWindow> longest_busy_windows(const Neighbourhood& near, std::int64_t most_jobs);

/// The jobs run as stated, and have no `runs`.
JobSequence jobs_in(const BusyWindow& window, const Neighbourhood& near, std::int64_t most_jobs);

/// By that arithmetic the busy window never ends. With speeds or agents, the real one still may.
bool outgrows_any_window(const Neighbourhood& near);

/// The cluster's tasks can ask for more work than its processors do.
bool is_overloaded(const Neighbourhood& near);

/// The cluster's periodic jobs up to its first miss, without `runs`. None if `most_jobs` show no miss.
JobSequence jobs_up_to_first_miss(Trials& trials, const Neighbourhood& near, std::int64_t most_jobs);

} // namespace rtlock::sim
