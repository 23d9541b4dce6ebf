#pragma once

#include "workloads/instance/instance.hpp"

#include <span>

namespace rtlock::sim {

/// Decides the order of the events that fall on one instant, in place of the file's order.
class EventOrder {
public:
    enum class Among : std::uint8_t {
        Timers, ///< Jobs whose run or suspension ends.
        Steps,  ///< Scheduled jobs that stand at a step which takes no time.
    };

    virtual ~EventOrder() = default;

    virtual void begin_round(Time now) = 0;
    /// The task's job is due, but waits for a later round of this instant.
    [[nodiscard]] virtual bool waits_for_round(TaskId task) const = 0;
    /// `tasks` are in file order, and at least one.
    virtual TaskId first_of(std::span<const TaskId> tasks, Among among) = 0;
};

/// The order that listed jobs state.
class ListedOrder final : public EventOrder {
public:
    explicit ListedOrder(std::size_t tasks) : latest_(tasks) {}

    void load(std::span<const ListedJob> jobs);
    /// The kernel has been handed this job, which outlives the run.
    void expect(const ListedJob& job) { latest_[job.task] = &job; }

    void begin_round(Time now) override;
    [[nodiscard]] bool waits_for_round(TaskId task) const override;
    TaskId first_of(std::span<const TaskId> tasks, Among among) override;

private:
    struct Place {
        Time time;
        std::uint32_t round;
        std::uint32_t place;
        TaskId task;

        auto operator<=>(const Place&) const = default;
    };

    std::vector<Place> places_;
    PerTask<const ListedJob*> latest_;
    Time now_ = never;
    std::uint32_t round_ = 0;
};

/// Whether a job may become pending in a later round than another of that instant. Such a round stands for a
/// release an instant later, so it must not let a job be blocked by one that would then outrank it.
bool may_follow(const PriorityRule& priorities, TaskId late, Time late_release, TaskId early,
                Time early_release);

/// Whether the system's jobs may have rounds at all. A non-preemptive job would block for its whole run,
/// which no later release can bring about.
bool allows_rounds(const Instance& instance);

/// Each job's round keeps to those two rules.
bool has_legal_rounds(const Instance& instance, std::span<const ListedJob> jobs);

} // namespace rtlock::sim
