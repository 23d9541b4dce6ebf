#pragma once

#include "analysis/solver/linear_program.hpp"
#include "analysis/window/constraints.hpp"
#include "analysis/window/flow_solver.hpp"

namespace rtlock::analysis {

/// A protocol's program for some waiters, ready to be solved for one window after another.
class WindowBlocking {
public:
    WindowBlocking(const AnalysisContext& context, const Constraints& constraints, Delay delay,
                   std::vector<TaskId> waiters);

    /// The waiters' delay, or `too_long`. It leaves out sections that run in the stead of higher priorities.
    Time in(const Window& window);

    /// The functions below are about the window that `in` was last given.
    [[nodiscard]] std::vector<BlockingTerms::Entry> entries() const;
    [[nodiscard]] LinearProgram literal() const;

    /// Each task's sections in that delay, where they can all be at their longest together.
    [[nodiscard]] PerTask<Time> separate_parts() const;
    /// How much that delay grows with the sections that run in the stead of higher priorities.
    Time lent();

    [[nodiscard]] const BlockingProgram& program() const { return program_; }

private:
    BlockingProgram program_;
    FlowSolver solver_;
    std::vector<Term> chosen_;
    Time optimum_;
    Time overhead_;
    bool is_solved_ = false;
};

} // namespace rtlock::analysis
