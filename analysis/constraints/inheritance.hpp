#pragma once

#include "analysis/constraints/protocols.hpp"

namespace rtlock::analysis {

/// Delay::All in a cluster of several processors, where a job that waits lends its place to a holder.
/// Whenever such a job does not run, either a section that it waits for runs, or higher priorities and
/// sections in their stead fill the cluster.
class InheritanceConstraints final : public Constraints {
public:
    InheritanceConstraints(const AnalysisContext& analysis, InheritanceOrder order, const LockMap& locks);

    [[nodiscard]] bool covers(Delay delay) const override { return delay == Delay::All; }
    void state(BlockingProgram& program) const override;

private:
    /// The requests for one lock of the task under analysis, and of the higher-priority jobs of its cluster.
    struct Contenders {
        LockId lock;
        InheritanceOrder order;
        std::int64_t per_job;
        Count own;
        Count higher;
    };

    [[nodiscard]] Contenders contenders_for(BlockingProgram& program, LockId lock) const;
    void state_local_waits(BlockingProgram& program, const Contenders& contenders) const;
    void state_lent_sections(BlockingProgram& program, const Contenders& contenders) const;
    void state_remote_sections(BlockingProgram& program, const Contenders& contenders) const;
    void state_donation_rounds(BlockingProgram& program, const Contenders& contenders) const;
    void state_popups(BlockingProgram& program) const;
    [[nodiscard]] Count wait_for(BlockingProgram& program, const Contenders& contenders) const;
    [[nodiscard]] bool can_stall(TaskId task) const;
    [[nodiscard]] bool pops_up_above(LockId lock, TaskId task) const;

    InheritanceOrder order_;
    SectionTable sections_;
    PerLock<bool> nests_;
    PerLock<TaskId> ceilings_;
};

} // namespace rtlock::analysis
