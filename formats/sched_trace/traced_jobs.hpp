#pragma once

#include "formats/sched_trace/trace_records.hpp"

#include <map>

namespace rtlock::litmus {

/// A job with both a release and a completion, in the trace's own time.
struct TracedJob {
    std::uint16_t pid;
    RecordedJob times; ///< Without its task.
    Time deadline;     ///< From its release.
    Time execution;    ///< Zero if the trace has none that can be right.
    std::vector<Time> suspensions;
};

struct TracedTask {
    std::string name;
    Time wcet;
    Time period;
    std::uint8_t partition = 0;
    Time closest_releases = never;
};

struct TraceFacts : FileFacts {
    std::map<std::uint16_t, TracedTask> tasks;
    Time system_release = never;
};

/// Calls `take` with each job, in each task's order. By time, only a task's latest jobs are kept open, and
/// the result is none if a record comes too late for that. By file, all are kept open. Throws InputError.
std::optional<TraceFacts> for_each_job(std::span<const std::string> paths, Order order,
                                       const std::function<void(const TracedJob&)>& take);

} // namespace rtlock::litmus
