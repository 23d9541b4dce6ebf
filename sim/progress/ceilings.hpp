#pragma once

#include "sim/progress/boosting.hpp"
#include "workloads/resources/ceilings.hpp"

namespace rtlock::sim {

/// The MPCP: a holder runs above all base priorities, ranked by the highest-priority user of its lock on
/// another processor. It does not preempt an earlier holder of the same rank.
class BoostToCeiling : public Progress {
public:
    BoostToCeiling(const Instance& instance, const LockMap& map)
        : instance_(instance), priorities_(instance.priorities),
          ceilings_(highest_users_by_cluster(instance.system, priorities_, map, true)),
          locks_(instance.tasks.size()) {}

    bool begin_section(TaskId task, LockId lock) override {
        locks_[task] = lock;
        return true;
    }

    void granted(TaskId task) override {
        const TaskId ceiling = ceilings_[instance_.tasks[task].cluster][locks_[task]];
        dispatcher().raise(task, priority_bands::boosted_to_ceiling(
                                     static_cast<std::int64_t>(priorities_.rank(ceiling)), grants_++));
    }

    void end_section(TaskId task) override { dispatcher().lower(task); }

protected:
    void reset() override { grants_ = 0; }

private:
    const Instance& instance_;
    const PriorityRule& priorities_;
    PerCluster<PerLock<TaskId>> ceilings_;
    PerTask<LockId> locks_;
    std::int64_t grants_ = 0;
};

/// MrsP: a job spins and holds at the lock's ceiling on its processor. A holder that is preempted runs on a
/// waiter's processor, just above that waiter's priority.
class Helping final : public Progress {
public:
    static constexpr bool follows_blockers = true;

    Helping(const Instance& instance, const LockMap& map)
        : instance_(instance), priorities_(instance.priorities),
          ceilings_(highest_users_by_cluster(instance.system, priorities_, map, false)),
          raised_to_(instance.tasks.size()) {}

    bool begin_section(TaskId task, LockId lock) override {
        raised_to_[task] = priorities_.of_job(ceilings_[instance_.tasks[task].cluster][lock], zero_time) - 1;
        dispatcher().raise(task, raised_to_[task]);
        return true;
    }

    void waits_for(TaskId waiter, TaskId holder) override {
        dispatcher().take_in(waiter, holder, raised_to_[waiter] - 1);
    }
    void granted(TaskId task) override { waits_for(task, {}); }
    void end_section(TaskId task) override { dispatcher().lower(task); }
    [[nodiscard]] bool preempts_spinners() const override { return true; }

private:
    const Instance& instance_;
    const PriorityRule& priorities_;
    PerCluster<PerLock<TaskId>> ceilings_;
    PerTask<std::int64_t> raised_to_;
};

} // namespace rtlock::sim
