#include "analysis/window/window.hpp"

namespace rtlock::analysis {
namespace {

std::int64_t releases_in(const AnalysisContext& context, TaskId task, Time length) {
    return length <= zero_time ? 0 : context.system.tasks[task].arrivals().most_in(length);
}

/// For fixed priorities and background tasks. In a busy window, peers are waiters.
bool is_below(const Window& window, const AnalysisContext& context, TaskId task) {
    return context.priorities.may_outrank(window.lowest, task) &&
           !(window.is_busy && context.priorities.may_outrank(task, window.lowest));
}

} // namespace

std::int64_t Window::waiters(const AnalysisContext& context, TaskId task) const {
    const PriorityRule& priorities = context.priorities;
    const Task& stated = context.task(task);
    const bool goes_by_point = is_busy && !priorities.is_fixed();
    if (task == last_of || (task == lowest && !goes_by_point)) {
        return jobs;
    }
    if (!is_busy || stated.is_background() || !priorities.may_outrank(task, lowest)) {
        return 0;
    }
    Time end = length;
    if (goes_by_point) {
        const Time wins_tie = priorities.tie_break(task) <= last_tie ? one_tick : zero_time;
        end = std::min(end, last_point - Time{priorities.level(task)} + wins_tie);
    } else if (ready_by != never && priorities.may_outrank(lowest, task)) {
        end = std::min(end, ready_by + one_tick);
    }
    if (under_way_by != never) {
        const TaskId threshold = priorities.threshold(last_of);
        end = threshold && !context.is_at_least(threshold, task) ? end : std::min(end, under_way_by);
    }
    return releases_in(context, task, end + stated.jitter);
}

std::int64_t Window::lower_jobs(const AnalysisContext& context, TaskId task) const {
    if (context.priorities.is_fixed() || context.task(task).is_background()) {
        return is_below(*this, context, task) ? context.jobs_within(length, task) : 0;
    }
    const Time first_release = first_point - Time{context.priorities.level(task)};
    if (!is_busy && task == lowest) {
        return 0;
    }
    if (is_busy && first_release >= zero_time) {
        // A lower job delays the waiters no more than it would as one of them, so it need not count as both.
        return std::max<std::int64_t>(0, context.task(task).arrivals().ready_in(length) -
                                             waiters(context, task));
    }
    if (length >= unbounded || first_release + context.responses[task] <= zero_time) {
        return context.jobs_within(length, task);
    }
    return releases_in(context, task, length - first_release);
}

std::int64_t Window::higher_jobs(const AnalysisContext& context, TaskId task) const {
    if (context.priorities.is_fixed() || context.task(task).is_background()) {
        return context.priorities.may_outrank(task, lowest) ? context.jobs_within(length, task) : 0;
    }
    const Time response = context.responses[task];
    const Time last_release = last_point - Time{context.priorities.level(task)};
    return response >= unbounded
               ? unlimited
               : releases_in(context, task, std::min(length, last_release + one_tick) + response);
}

bool Window::may_block_start(const AnalysisContext& context, TaskId task) const {
    if (context.priorities.is_fixed() || context.cluster_size() > 1 || context.task(task).is_background()) {
        return context.may_block_release(lowest, task) && (!is_busy || is_below(*this, context, task));
    }
    // It was released before time zero. With jitter, the task's next job might be a waiter too. But that one
    // cannot be, if this one is lower, and its work covers the blocking.
    const Time level{context.priorities.level(task)};
    return level > first_point &&
           (level - context.task(task).jitter > first_point || !is_busy || waiters(context, task) == 0);
}

} // namespace rtlock::analysis
