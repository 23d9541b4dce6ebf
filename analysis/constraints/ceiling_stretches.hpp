#pragma once

#include "analysis/window/blocking_program.hpp"

namespace rtlock::analysis {

/// A lock for each resource group that `local_to` gives no processor.
LockMap groups_without(const AnalysisContext& context, const PerResource<ClusterId>& local_to);

/// Blocking on resources that one processor guards by ceilings, under the PCP or the SRP. A stretch is an
/// interval in which a job holds, without a break, resources whose ceilings reach some priority.
class CeilingStretches {
public:
    /// Only resources that `local_to` gives a processor count. The pieces' ids start at `first_id`.
    CeilingStretches(const AnalysisContext& context, const PerResource<ClusterId>& local_to,
                     std::size_t first_id);

    /// Where waiters never give way: one stretch that is under way when the window starts, as a case.
    void state_one_at_start(BlockingProgram& program, BlockId block) const;

    /// The same where waiters suspend themselves: any stretches of lower jobs, within the sum.
    void state_any(BlockingProgram& program, SumId sum, BlockId block) const;

    /// Any further stretches of one task, within the sum.
    void state_further(BlockingProgram& program, TaskId task, SumId sum, BlockId block) const;
    [[nodiscard]] bool exist_in(ClusterId cluster) const { return !stretches_[cluster].empty(); }

    /// Where they wait for other locks: one for each of the `occasions` on which the waiter's jobs become
    /// ready.
    void state_one_each(BlockingProgram& program, TaskId waiter, Count occasions, BlockId block) const;

private:
    struct Stretch {
        Piece piece;
        TaskId ceiling;
        TaskId
            next_lower_ceiling; ///< Of the same section. At that priority, a stretch of it contains this one.
    };

    void add_stretches(RequestName section, std::vector<TaskId> ceilings, std::size_t& next_id);

    const AnalysisContext& context_;
    PerCluster<std::vector<Stretch>> stretches_;
};

} // namespace rtlock::analysis
