#pragma once

#include "sim/progress/progress.hpp"
#include "workloads/model/priority_rule.hpp"

namespace rtlock::sim {

/// Baker's stack resource policy on each processor. A job does not start unless its preemption level is above
/// the ceilings of all resources that are held there, and while it cannot, no job below it starts either.
class StackPolicy final : public Progress {
public:
    explicit StackPolicy(const Instance& instance);

    void holdings_changed(TaskId task, const Step& step) override;
    void describe(Fingerprint& fingerprint) const override;

    [[nodiscard]] bool watches_jobs() const override { return true; }
    void arrived(TaskId task) override;
    void departed(TaskId task) override;
    /// A job that is back from a suspension has to be admitted anew.
    void sleeps(TaskId task, bool is_asleep) override { is_asleep ? departed(task) : arrived(task); }

private:
    struct Holding {
        ResourceId resource;
        TaskId holder;
    };

    struct Processor {
        std::vector<Holding> held; ///< In order of locking.
        std::vector<TaskId> pending;
    };

    void reset() override;
    Processor& processor_of(TaskId task) { return processors_[instance_.tasks[task].cluster]; }
    void admit_or_hold_back(const Processor& processor, TaskId task);

    const Instance& instance_;
    const PriorityRule& priorities_;
    PerResource<TaskId> ceilings_;
    PerCluster<Processor> processors_;
};

} // namespace rtlock::sim
