#pragma once

#include "analysis/constraints/request_wait.hpp"
#include "analysis/window/constraints.hpp"

namespace rtlock::analysis {

/// What the partitioned semaphore protocols share: a job that waits is suspended, and a holder runs above all
/// base priorities of its processor.
class BoostingConstraints : public Constraints {
public:
    BoostingConstraints(const AnalysisContext& analysis, const LockMap& locks)
        : Constraints(analysis), sections_(analysis, locks) {}

    [[nodiscard]] bool covers(Delay /*delay*/) const final { return true; }
    [[nodiscard]] bool is_complete() const final { return true; }
    [[nodiscard]] bool gives_way(TaskId task) const final {
        return context().task(task).body.suspensions() != 0 ||
               sections_.shares_beyond(context().cluster(task), task);
    }

protected:
    static constexpr BlockId remote_block{0};
    static constexpr BlockId local_block{1};

    [[nodiscard]] const SectionTable& sections() const { return sections_; }

    /// How often one job becomes ready again: after each suspension or wait. A job waits only if it finds its
    /// lock held from another processor, since a local holder would have kept it from running.
    Count resumptions(BlockingProgram& program, TaskId waiter) const {
        Count count{context().task(waiter).body.suspensions()};
        for (const SectionTable::Demand& demand : sections_.demands(waiter)) {
            count = program.counts.sum(
                count, instances_up_to(demand.requests, program, waiter, sections_.on(demand.lock),
                                       [&](const Piece& piece) { return piece.cluster != program.home; }));
        }
        return count;
    }

    /// A lower-priority neighbour issues no request while the job is ready. So it runs one section for the
    /// job's release, one for each resumption, and `more` to hold up local holders for which the job waits.
    void state_boosted_neighbour(BlockingProgram& program, TaskId waiter, TaskId neighbour, Count resumptions,
                                 Count more) const {
        const Count sections =
            program.counts.sum(std::array{program.may_have_begun(neighbour, waiter), resumptions, more});
        const SumId sum =
            program.limit_sum({Lemma::BoostedNeighbour, program.for_each_job(waiter, sections)});
        for (const Piece& piece : sections_.of(neighbour)) {
            // With Delay::PiBlocking, the program counts only the instances of lower-priority jobs anyway.
            program.allow(piece, {Cause::Boosting, local_block}, sum,
                          program.delay == Delay::All ? program.of_lower_jobs(piece)
                                                      : program.overlap(waiter, piece));
        }
    }

private:
    SectionTable sections_;
};

} // namespace rtlock::analysis
