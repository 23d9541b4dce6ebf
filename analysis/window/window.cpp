#include "analysis/window/window.hpp"

namespace rtlock::analysis {
namespace {

std::int64_t releases_in(const AnalysisContext& context, TaskId task, Time length) {
    return length <= zero_time ? 0 : context.system.tasks[task].arrivals().most_in(length);
}

} // namespace

std::int64_t Window::waiters(const AnalysisContext& context, TaskId task) const {
    const PriorityRule& priorities = context.priorities;
    if (is_busy && !priorities.is_fixed()) {
        const Time wins_tie = priorities.tie_break(task) <= last_tie ? one_tick : zero_time;
        return releases_in(context, task,
                           std::min(length, last_point - Time{priorities.level(task)} + wins_tie));
    }
    if (task == lowest) {
        return jobs;
    }
    return is_busy && priorities.may_outrank(task, lowest) ? releases_in(context, task, length) : 0;
}

std::int64_t Window::lower_jobs(const AnalysisContext& context, TaskId task) const {
    if (context.priorities.is_fixed()) {
        return context.priorities.may_outrank(lowest, task) ? context.jobs_within(length, task) : 0;
    }
    const Time first_release = first_point - Time{context.priorities.level(task)};
    if (!is_busy && task == lowest) {
        return 0;
    }
    if (is_busy && first_release >= zero_time) {
        // A lower job delays the waiters no more than it would as one of them, so it need not count as both.
        return releases_in(context, task, length) - waiters(context, task);
    }
    if (length >= unbounded || first_release + context.responses[task] <= zero_time) {
        return context.jobs_within(length, task);
    }
    return releases_in(context, task, length - first_release);
}

std::int64_t Window::higher_jobs(const AnalysisContext& context, TaskId task) const {
    if (context.priorities.is_fixed()) {
        return context.priorities.may_outrank(task, lowest) ? context.jobs_within(length, task) : 0;
    }
    const Time response = context.responses[task];
    const Time last_release = last_point - Time{context.priorities.level(task)};
    return response >= unbounded
               ? unlimited
               : releases_in(context, task, std::min(length, last_release + one_tick) + response);
}

bool Window::may_block_start(const AnalysisContext& context, TaskId task) const {
    if (context.priorities.is_fixed() || context.cluster_size() > 1) {
        return context.may_block_release(lowest, task);
    }
    return Time{context.priorities.level(task)} > first_point; // it was released before time zero
}

} // namespace rtlock::analysis
