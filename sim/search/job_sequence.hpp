#pragma once

#include "workloads/instance/instance.hpp"

#include <span>

namespace rtlock::sim {

/// One legal behaviour of a system: its jobs, by task and then by release, each with all its runs.
using JobSequence = std::vector<ListedJob>;

/// A search drops job sequences that go past this, before they overflow.
inline constexpr Time latest_release = longest_time / 10;

/// A task's body as a search edits it. Runs, locks and sections are numbered as one job takes them.
class BodyLayout {
public:
    /// `horizon` stands in for a period or a deadline that the task lacks.
    explicit BodyLayout(const Task& task, Time horizon = latest_release);

    [[nodiscard]] const Task& task() const { return *task_; }
    /// The scales on which a search moves the task's jobs.
    [[nodiscard]] Time usual_period() const { return usual_period_; }
    [[nodiscard]] Time usual_deadline() const { return usual_deadline_; }

    /// The task has the short form, so a job may move and reorder its sections.
    [[nodiscard]] bool is_floating() const { return task_->body.short_form() != nullptr; }
    [[nodiscard]] std::size_t runs() const { return runs_.size(); }
    [[nodiscard]] std::size_t locks() const { return locks_.size(); }
    [[nodiscard]] bool is_locked(std::size_t run) const { return runs_[run].is_locked; }
    [[nodiscard]] std::size_t runs_before(std::size_t lock) const { return locks_[lock].runs_before; }
    [[nodiscard]] bool is_outermost(std::size_t lock) const { return locks_[lock].outermost; }

    /// The first lock that has at least so many runs before it, or `locks()`.
    [[nodiscard]] std::size_t lock_after(std::size_t runs) const;
    /// The section, numbered as the body states them, to which this lock of the job belongs.
    [[nodiscard]] std::uint32_t section_at(const ListedJob& job, std::size_t lock) const {
        return job.order.empty() ? locks_[lock].section : job.order[lock];
    }

    /// A job that takes every run as stated.
    [[nodiscard]] ListedJob stated_job(TaskId task, Time release) const;
    /// The same in place, which allocates nothing where `job` has room.
    void restate(ListedJob& job) const;
    [[nodiscard]] Time stated(const ListedJob& job, std::size_t run) const;

    [[nodiscard]] Time least(std::size_t run) const { return runs_[run].least; }

    /// The longest that this run can be while the job's other runs stay as they are.
    [[nodiscard]] Time longest(const ListedJob& job, std::size_t run) const;

    /// Lengthens runs, the latest first, where the job would take less than its task's least times.
    void lengthen_to_least(ListedJob& job) const;
    /// Keeps the job from suspending itself before that run.
    void skip_suspensions(ListedJob& job, std::size_t run) const;

    /// A job that is ready so long before `time` that its longest segment begins then, if nothing delays it.
    [[nodiscard]] ListedJob job_at_longest_segment(TaskId task, Time time) const;
    /// A job that is back from its first suspension at `time`, having run as little as it can.
    [[nodiscard]] ListedJob job_waking_at(TaskId task, Time time) const;

    /// How long the job runs before it reaches the lock.
    [[nodiscard]] Time lead(const ListedJob& job, std::size_t lock) const;

    /// Lengthens or shortens the runs before the lock by up to `change` in total. Runs outside sections are
    /// changed first, starting with the latest. Returns the part of `change` that could not be applied.
    Time stretch_lead(ListedJob& job, std::size_t lock, Time change) const;

    /// Exchanges two sections of a floating task, with their lengths.
    void swap_sections(ListedJob& job, std::size_t first, std::size_t second) const;

private:
    struct Run {
        Time length;
        bool is_locked;
        std::uint32_t section; ///< Valid only if `is_locked`.
        Time least;
        bool starts_segment;
    };
    struct Lock {
        std::size_t runs_before;
        bool outermost;
        std::uint32_t section;
    };

    const Task* task_;
    std::vector<Run> runs_;
    std::vector<Lock> locks_;
    std::vector<std::size_t> runs_before_suspension_;
    std::vector<ListedSuspension> stated_suspensions_;
    Time total_gap_;
    Time usual_period_;
    Time usual_deadline_;
};

PerTask<BodyLayout> layouts_of(const Instance& instance);

void lengthen_to_least(JobSequence& jobs, const PerTask<BodyLayout>& layouts);

/// Restores the order of the jobs and their sporadic separation after the job at index `moved` has changed.
/// That job keeps its release relative to other tasks' jobs. The first release becomes zero. It replaces any
/// other job of a task that runs once.
void make_legal(JobSequence& jobs, std::size_t moved, const Instance& instance);

} // namespace rtlock::sim
