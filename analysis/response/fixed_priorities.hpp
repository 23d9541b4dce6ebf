#pragma once

#include "analysis/response/response.hpp"

/// Response times under fixed priorities on one processor.
namespace rtlock::analysis {

/// From the work, the suspensions and the blocking of all jobs in a busy window. For preemptive tasks without
/// those two, this is exact.
WorstJob busy_window_response(Delays& delays, TaskId task, Range range);

/// From the task's own delay, and the work of higher priorities that suspend.
class SuspensionAnalysis {
public:
    explicit SuspensionAnalysis(Delays& delays)
        : delays_(delays), suspensions_(delays.context.system.tasks.size(), too_long) {}

    /// The tasks above it on its processor must have had their turn since the response times last rose.
    WorstJob response(TaskId task, Range range);

private:
    struct Higher {
        Arrivals arrivals;
        Time cost;       ///< On its own processor.
        Time lateness;   ///< Its response time, less that cost.
        Time suspension; ///< All the time in which one job is pending, and neither it nor a higher priority
                         ///< runs.
        bool gives_way;
    };

    [[nodiscard]] WideInt work_with_jitter(Time length) const;
    [[nodiscard]] WideInt work_with_suspensions(Time length) const;

    Delays& delays_;
    PerTask<Time> suspensions_;
    std::vector<Higher> higher_;
};

} // namespace rtlock::analysis
