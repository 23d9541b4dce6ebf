#pragma once

#include "workloads/model/system.hpp"

#include <utility>

namespace rtlock {

/// A job's priority is its task's level (fixed priorities), or that level plus the job's release time (the
/// other schedulers). Smaller goes first.
class PriorityRule {
public:
    explicit PriorityRule(const System& system);

    [[nodiscard]] std::int64_t of_job(TaskId task, Time release) const {
        return tasks_[task].first_priority + (tasks_[task].goes_by_release ? release.ns() : 0);
    }
    [[nodiscard]] std::int64_t level(TaskId task) const { return tasks_[task].level; }
    [[nodiscard]] bool goes_by_release(TaskId task) const { return tasks_[task].goes_by_release; }

    /// Where two tasks' jobs are released together, one with a smaller key goes first. Fixed priorities that
    /// go in order of arrival have one key.
    [[nodiscard]] std::pair<std::int64_t, TaskId> key(TaskId task) const {
        return {tasks_[task].level, tasks_[task].first_peer};
    }

    /// Between jobs of equal priority, the task with the smaller value goes first.
    [[nodiscard]] std::uint32_t tie_break(TaskId task) const { return tasks_[task].tie_break; }

    /// How many tasks have a smaller key.
    [[nodiscard]] std::size_t rank(TaskId task) const { return tasks_[task].rank; }

    /// Fixed priorities lie at least this far apart, so that a ceiling fits between two tasks.
    static constexpr std::int64_t spacing = 4;

    /// The order of two tasks' jobs depends on their releases only if the tasks have one key.
    [[nodiscard]] bool is_fixed() const { return fixed_; }

    /// Another task has its key.
    [[nodiscard]] bool has_peers(TaskId task) const { return fixed_ && tasks_[task].goes_by_release; }
    [[nodiscard]] bool has_any_peers() const { return latest_release_ != never; }
    /// `of_job` has no room for later releases than this.
    [[nodiscard]] Time latest_release() const { return latest_release_; }

    /// Whether some job of `left` can rank above some job of `right`.
    [[nodiscard]] bool may_outrank(TaskId left, TaskId right) const {
        if (fixed_) {
            return key(left) <= key(right) && left != right;
        }
        return level(left) != background_level || level(right) == background_level;
    }

    /// While a job of this task is under way, only a task with a smaller key than the result's can preempt
    /// it. None: no task can.
    [[nodiscard]] TaskId threshold(TaskId task) const { return tasks_[task].threshold; }

private:
    /// Behind the priority of any job that has a deadline.
    static constexpr std::int64_t background_level = 2 * no_deadline.ns();

    struct OfTask {
        std::int64_t level = 0;
        std::int64_t first_priority = 0; ///< Of a job that is released at time zero.
        bool goes_by_release = false;
        std::uint32_t rank = 0;
        std::uint32_t tie_break = 0;
        TaskId first_peer;
        TaskId threshold;
    };

    void rank_tasks(const std::vector<TaskId>& order, bool has_fifo_levels);
    void set_thresholds(const System& system, const std::vector<TaskId>& order);

    PerTask<OfTask> tasks_;
    Time latest_release_ = never;
    bool fixed_;
};

} // namespace rtlock
