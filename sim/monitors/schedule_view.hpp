#pragma once

#include "sim/kernel/observer.hpp"
#include "workloads/model/priority_rule.hpp"
#include <array>

namespace rtlock::sim {

/// The state of all jobs, rebuilt from the event stream alone. It shares no bookkeeping with the kernel or a
/// protocol, so checks that use it are independent of both.
class ScheduleView {
public:
    struct Job {
        bool pending = false;
        bool suspended = false;
        bool asleep = false; ///< It has suspended itself.
        bool keeps_processor =
            false;           ///< It has run at home since it last gave way, and nothing may preempt it.
        bool away = false;   ///< On the host of a critical section.
        bool issued = false; ///< It has an incomplete request in the protocol's queues.
        Time release;
        ProcessorId processor;
        const Step* awaited = nullptr;
        std::vector<Claim> held;
        std::vector<std::uint32_t> replicas; ///< The replicas of its latest grant.

        [[nodiscard]] bool is_ready_at_home() const { return pending && !suspended && !away; }
        [[nodiscard]] bool uses_locks() const { return awaited != nullptr || !held.empty(); }
        [[nodiscard]] bool executes() const { return processor && awaited == nullptr; }
        [[nodiscard]] bool spins() const { return processor && awaited != nullptr; }
    };

    explicit ScheduleView(const Instance& instance);

    void apply(const Event& event);

    [[nodiscard]] const Instance& instance() const { return instance_; }
    [[nodiscard]] const PerTask<Job>& jobs() const { return jobs_; }

    [[nodiscard]] const std::vector<TaskId>& members(ClusterId cluster) const { return members_[cluster]; }

    /// The jobs that hold a resource or wait for one, in file order.
    [[nodiscard]] const std::vector<TaskId>& lock_users() const { return lock_users_; }

    /// At a Settled event, the home clusters of the jobs that have had an event in its instant.
    [[nodiscard]] const std::vector<ClusterId>& changed_clusters() const { return changed_clusters_; }

    /// Whether the job spins, or is pi-blocked in the sense of `measure`. For an acquisition delay, whether
    /// it has issued a request that is not granted.
    [[nodiscard]] bool is_blocked(TaskId task, Measure measure) const;

    /// It has a processor, and is not preemptive.
    [[nodiscard]] bool runs_under_way(TaskId task) const {
        return jobs_[task].processor && !instance_.tasks[task].is_preemptive();
    }

    [[nodiscard]] bool outranks(TaskId left, TaskId right) const;

private:
    /// The c-th highest-priority job among a cluster's pending (s-oblivious) or ready (s-aware) jobs, or none
    /// if there are fewer.
    struct Cutoff {
        bool is_known = false;
        TaskId task;
    };

    [[nodiscard]] TaskId cutoff_in(ClusterId cluster, bool oblivious) const;

    const Instance& instance_;
    const PriorityRule& priorities_;
    PerTask<Job> jobs_;
    PerCluster<std::vector<TaskId>> members_;
    std::vector<TaskId> lock_users_;
    std::vector<ClusterId> changed_clusters_;
    bool is_settled_ = false;
    mutable PerCluster<std::array<Cutoff, 2>> cutoffs_;
    mutable std::vector<TaskId> counted_;
};

} // namespace rtlock::sim
