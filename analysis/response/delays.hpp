#pragma once

#include "analysis/bound.hpp"
#include "analysis/schedulability/cluster.hpp"
#include "analysis/window/window_blocking.hpp"

#include <boost/container/flat_map.hpp>

namespace rtlock::analysis {

/// What an analysis knows of a protocol.
struct ProtocolKnowledge {
    std::vector<const Bound*> job_bounds; ///< Each bounds a whole job's blocking. The first, if any takes the
                                          ///< system, is the protocol's main one.
    ConstraintsFor constraints = {};

    /// On one processor, the waiters of a busy window wait only for their own requests and for one lower
    /// priority at its start. Each job bound tells the two apart by their causes.
    bool blocks_once_a_window = false;

    const BlockingTerms* computed = nullptr; ///< If given, it stands for the job bounds, whatever is assumed.
    Measure measure = Measure::Oblivious;    ///< Of the main bound.
    bool may_deadlock = false;               ///< Then there are neither bounds nor constraints.
};

/// Every means to bound the delay by locks, for the response times that the context assumes.
class Delays {
public:
    Delays(const AnalysisContext& analysis, const ProtocolKnowledge& knowledge);

    const AnalysisContext& context;

    [[nodiscard]] const ProtocolKnowledge& knowledge() const { return knowledge_; }
    [[nodiscard]] bool covers(Delay delay) const { return constraints_ && constraints_->covers(delay); }
    [[nodiscard]] const Constraints* constraints() const { return constraints_.get(); }
    /// The programs need no help from the job bounds.
    [[nodiscard]] bool has_complete_programs() const {
        return constraints_ && constraints_->is_complete() && context.cluster_size() == 1;
    }

    /// The programs would be too large, and are left out.
    [[nodiscard]] bool is_too_large() const { return is_too_large_; }
    /// What the user should know about the programs so far.
    [[nodiscard]] std::vector<std::string> notes() const;

    /// For a delay that is covered. On one processor, all tasks share the program for Delay::PiBlocking. It
    /// lasts until another is asked for.
    WindowBlocking& program(Delay delay, TaskId task);
    /// The program that bounds one job's blocking by the main bound's measure, or null.
    WindowBlocking* program_of_job(TaskId task);

    /// Computes the job bounds anew. Until then they are `too_long`.
    void renew_job_bounds(TaskId explained = {});
    /// Each of the protocol's job bounds, as last computed.
    [[nodiscard]] const std::vector<BlockingTerms>& job_bounds() const { return job_bounds_; }

    /// The least bound on one job's spinning and s-oblivious pi-blocking.
    [[nodiscard]] Time of_job(TaskId task) const { return of_job_[task]; }
    /// The same for all the task's jobs together, in any interval of that positive length. `too_long` unless
    /// the protocol's lemmas hold across jobs.
    Time of_jobs_within(TaskId task, Time length);
    /// The cluster's tasks in the order of `tasks_of`, with `inflated_cost` as their costs.
    [[nodiscard]] Cluster inflated(ClusterId id) const;
    /// The least bound for all waiters of a busy window together.
    Time of_busy_window(const Window& window);

    /// A job's execution, with the tick that it needs if it can end on a step without duration.
    [[nodiscard]] Time cost(TaskId task) const { return costs_[task]; }
    /// That and its suspensions.
    [[nodiscard]] Time demand(TaskId task) const {
        return costs_[task] + context.task(task).body.suspension();
    }
    /// The least response time that can be assumed: that and its jitter.
    [[nodiscard]] Time least_response(TaskId task) const {
        return std::min(demand(task) + context.task(task).jitter, too_long);
    }
    /// All time from its release that is not due to higher priorities.
    [[nodiscard]] Time inflated_cost(TaskId task) const { return least_response(task) + of_job(task); }
    /// Highest priority or preemption level first, and without background tasks.
    [[nodiscard]] const std::vector<TaskId>& tasks_of(ClusterId cluster) const { return tasks_of_[cluster]; }

    /// Following the backlogs of all tasks, in all rounds, has one limit on its steps. One analysis takes a
    /// share of them, and returns what it has left.
    std::int64_t take_backlog_steps();
    void return_backlog_steps(std::int64_t steps) { backlog_steps_ += steps; }

private:
    std::size_t estimated_variables();
    [[nodiscard]] Time from_job_bounds(const Window& window) const;

    const ProtocolKnowledge& knowledge_;
    std::unique_ptr<Constraints> constraints_;
    PerTask<std::array<std::unique_ptr<WindowBlocking>, 2>> programs_;
    bool is_too_large_ = false;
    std::size_t kept_variables_ = 0;
    std::unique_ptr<WindowBlocking>* passing_program_ = nullptr; ///< One that there is no room to keep.
    std::int64_t backlog_steps_;
    std::vector<BlockingTerms> job_bounds_;
    PerTask<Time> of_job_;
    PerTask<boost::container::flat_map<std::int64_t, Time>> of_jobs_; ///< By their number.
    PerTask<Time> costs_;
    PerCluster<std::vector<TaskId>> tasks_of_;
};

} // namespace rtlock::analysis
