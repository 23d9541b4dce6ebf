#pragma once

#include "analysis/context.hpp"

namespace rtlock::analysis {

/// An interval from time zero in one cluster, and the jobs whose delay in it is to be bounded: the waiters.
/// Under schedulers without fixed priorities, a job's priority is its point: its release plus its task's
/// level.
struct Window {
    TaskId lowest; ///< The task under analysis. No waiter has a lower priority or preemption level.
    Time length;   ///< May be `unbounded`.
    std::int64_t jobs =
        1; ///< Of `lowest`. A busy window without fixed priorities goes by `last_point` instead.

    /// In a busy window every job at or above the window's priority is a waiter, none is pending before time
    /// zero, and one is pending at all times. Otherwise only the jobs of `lowest` are waiters.
    bool is_busy = false;

    /// The window's priority lies between these points. `last_tie` is the tie-break at `last_point`.
    Time first_point = {};
    Time last_point = {};
    std::uint32_t last_tie = 0;

    /// A busy window can be about the last of `jobs` jobs of this task, in place of `lowest`.
    TaskId last_of = {};
    /// That job is under way by then, so later jobs that cannot preempt it are no waiters.
    Time under_way_by = never;
    /// It is ready by then, so later jobs of its peers are no waiters.
    Time ready_by = never;

    /// From the release of one job of the task, or from when it is ready.
    static Window of_job(const AnalysisContext& context, TaskId task, Time length) {
        const Time point{context.priorities.level(task)};
        return {task,
                length,
                1,
                false,
                point - context.task(task).jitter,
                point,
                context.priorities.tie_break(task)};
    }

    /// Without fixed priorities: a busy window in which every job is a waiter, unless it is in the
    /// background.
    static Window of_all(TaskId lowest, Time length) {
        constexpr Time past_all = 3 * longest_time;
        return {lowest, length, 0, true, past_all, past_all, std::numeric_limits<std::uint32_t>::max()};
    }

    /// The functions below count jobs of a task of the window's cluster.
    [[nodiscard]] std::int64_t waiters(const AnalysisContext& context, TaskId task) const;
    /// Those that are pending at some time in the window, below its priority or above it.
    [[nodiscard]] std::int64_t lower_jobs(const AnalysisContext& context, TaskId task) const;
    [[nodiscard]] std::int64_t higher_jobs(const AnalysisContext& context, TaskId task) const;

    /// Whether a lower-priority job of the task can have begun when the window starts.
    [[nodiscard]] bool may_block_start(const AnalysisContext& context, TaskId task) const;

    /// For how long one job of a waiting task can be pending in the window.
    [[nodiscard]] Time span_of(const AnalysisContext& context, TaskId task) const {
        return task == lowest && (!is_busy || context.priorities.is_fixed())
                   ? length
                   : std::min(length, context.responses[task]);
    }
};

} // namespace rtlock::analysis
