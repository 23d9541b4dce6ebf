#pragma once

#include "analysis/constraints/ceiling_stretches.hpp"
#include "workloads/instance/segments.hpp"

namespace rtlock::analysis {

/// What lower jobs have begun when a waiter becomes ready, under a protocol that spins in FIFO order or has
/// ceilings, in a system with suspensions, jitter or tasks that are not preemptive. Each request counts with
/// its longest wait.
class EachStart {
public:
    /// `spans` is the cause of blocking by a request. The references outlive this.
    EachStart(const AnalysisContext& context, const SectionTable& sections, LockMap locks,
              const CeilingStretches& local, Cause spans)
        : context_(context), sections_(sections), locks_(std::move(locks)), local_(local), spans_(spans) {}

    [[nodiscard]] bool has_several_starts(const BlockingProgram& program) const;
    /// In place of the one span or stretch at the window's start.
    void state_spans_and_stretches(BlockingProgram& program) const;
    /// In any window.
    void state_the_rest(BlockingProgram& program) const;

private:
    [[nodiscard]] BlockId block(std::size_t which) const { return BlockId{locks_.locks + which}; }
    [[nodiscard]] Time longest_spin(TaskId task, LockId lock) const;
    [[nodiscard]] Time with_spins(TaskId task, const Segment& segment) const;
    [[nodiscard]] bool blocks_in_one_way() const;
    void allow_span(BlockingProgram& program, Piece section, BlockId block, SumId sum, Count jobs) const;
    void allow_segments(BlockingProgram& program, TaskId task, const Role& role, SumId sum, Count jobs) const;
    void state_segments(BlockingProgram& program) const;
    void state_stacks(BlockingProgram& program) const;

    const AnalysisContext& context_;
    const SectionTable& sections_;
    LockMap locks_;
    const CeilingStretches& local_;
    Cause spans_;
};

} // namespace rtlock::analysis
