#pragma once

#include "sim/exact/chosen_order.hpp"
#include "sim/exact/open_job.hpp"
#include "sim/kernel/kernel.hpp"
#include "sim/search/job_sequence.hpp"

#include <deque>

namespace rtlock::sim {

/// The behaviours of a system that an exploration covers.
struct Behaviours {
    const Instance& instance;
    LockingFactory locks;
    Time grid;
    std::vector<TaskId> tasks; ///< No other task has a job.
    bool reorders = true;      ///< Else the events of one instant go in file order.
    bool prunes = true;        ///< Else no choice is left out for being the same as another.
    /// A job that came earlier can do all that a later one can, where its priority does not depend on that.
    bool earlier_covers_later = true;
};

/// A run of the kernel in which all that the system leaves open is a question to `choices`.
class OpenRun final : private JobSource, private MoveSource, private EventOrder {
public:
    /// `behaviours` outlives it. It stands before the first release.
    explicit OpenRun(const Behaviours& behaviours);

    Choices& choices() { return choices_; }

    /// Runs the next round. False if the choices make it one that does nothing.
    bool run_round();
    void cover(Checkpoint& checkpoint);

    /// Adds the state, but for the numbers of which more can stand in for less: for each task, the time since
    /// its last release and its job's allowances. Those go to `allowances`, in grid steps.
    void describe(Fingerprint& fingerprint, std::vector<std::int64_t>& allowances) const;
    /// The most that each of those can be, while no job takes longer than `longest`.
    [[nodiscard]] std::vector<std::int64_t> largest_allowances(const PerTask<Time>& longest) const;

    [[nodiscard]] const Kernel& kernel() const { return kernel_; }
    [[nodiscard]] bool is_pending(TaskId task) const { return tasks_[task].is_pending; }
    [[nodiscard]] bool is_idle() const;
    /// Of a pending job.
    [[nodiscard]] Time age_of(TaskId task) const { return clock_.now - tasks_[task].release; }
    [[nodiscard]] bool is_deadlocked() const;

    /// For a new run: takes these rounds, lets the pending jobs finish, and returns all jobs.
    JobSequence jobs_along(std::span<const ChoiceCode> path);

private:
    struct OfTask {
        OpenJob job;
        bool is_pending = false;
        bool may_come_late = false; ///< Some job has made a request in this instant.
        Time release;               ///< Of its latest job.
        Time earliest;              ///< Release of its next one.
    };
    struct Clock {
        Time now;
        std::uint32_t round = 0;
    };
    struct Arrival {
        Time release;
        Time delay;
    };

    const ListedJob* next(TaskId task, Time now) override;
    [[nodiscard]] std::optional<std::span<const TaskId>> tasks_with_jobs() const override {
        return std::span<const TaskId>{};
    }
    EventOrder* order() override { return reorders_ ? this : nullptr; }
    MoveSource* moves() override { return this; }
    const Move* next_move(TaskId task) override { return tasks_[task].job.next_move(choices_); }
    bool fill_in_move(TaskId task) override { return tasks_[task].job.fill_in_move(choices_); }
    void begin_round(Time /*now*/) override {}
    [[nodiscard]] bool waits_for_round(TaskId /*task*/) const override { return false; }
    TaskId first_of(std::span<const TaskId> tasks, Among among) override;

    [[nodiscard]] bool may_add_round() const;
    void go_to_next_instant();
    void choose_end(TaskId task, Time instant);
    bool choose_release(TaskId task);
    void list_arrivals(TaskId task, bool follows_predecessor);
    [[nodiscard]] bool may_come_after_pending_jobs(TaskId task, Time release) const;
    const ListedJob* begin_job(TaskId task, Arrival arrival, std::uint32_t round);
    void note_order();
    [[nodiscard]] Time floor_to_grid(Time time) const { return time - time % behaviours_.grid; }
    [[nodiscard]] std::int64_t steps_until_free(TaskId task) const;
    [[nodiscard]] std::int64_t describe_age(TaskId task, Fingerprint& fingerprint) const;

    const Behaviours& behaviours_;
    const Instance& instance_;
    Kernel kernel_;
    bool reorders_;
    bool has_rounds_;
    bool only_unlocks_need_order_;
    PerTask<JobPlan> plans_;
    PerTask<OfTask> tasks_;
    Clock clock_;
    Choices choices_;
    ChosenOrder order_;
    std::vector<Arrival> arrivals_;
    std::vector<Time> ends_; ///< For each of the tasks, when its move may end next.
    ListedJob handed_over_;
    bool is_handing_over_ = false;
    bool releases_jobs_ = true;
    std::optional<PerTask<std::deque<ListedJob>>> listed_;
};

} // namespace rtlock::sim
