#include "analysis/constraints/boosting.hpp"
#include "analysis/constraints/protocols.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// In which order the holders of one processor run.
enum class HolderOrder : std::uint8_t { ByIssue, ByGrant };

class FifoSemaphores final : public BoostingConstraints {
public:
    FifoSemaphores(const AnalysisContext& analysis, const LockMap& locks, HolderOrder order)
        : BoostingConstraints(analysis, locks), order_(order) {}

    void state(BlockingProgram& program) const override {
        for (const TaskId waiter : program.waiters) {
            const Count occasions = resumptions(program, waiter);
            for (const TaskId other : context().tasks()) {
                if (other == waiter || sections().of(other).empty()) {
                    continue;
                }
                if (context().cluster(other) != program.home) {
                    state_remote_task(program, waiter, other);
                } else if (context().priorities.may_outrank(waiter, other)) {
                    // Under the FMLP+, a request that holds up an earlier one was incomplete when the job
                    // last became ready.
                    state_boosted_neighbour(
                        program, waiter, other, occasions,
                        order_ == HolderOrder::ByIssue ? Count{0} : holders_beside(program, waiter, other));
                }
            }
        }
    }

private:
    void state_remote_task(BlockingProgram& program, TaskId waiter, TaskId other) const {
        const SumId total =
            order_ == HolderOrder::ByIssue ? program.limit_sum(issue_order(program, waiter, other)) : SumId{};
        for (const SectionTable::Demand& demand : sections().demands(waiter)) {
            SumFor<TaskId> ahead;
            for (const Piece& piece : sections().of(other)) {
                if (piece.lock == demand.lock) {
                    program.allow(piece, {Cause::Direct, remote_block},
                                  ahead(other,
                                        [&] {
                                            return program.limit_sum(one_per_task(program, waiter, demand),
                                                                     total);
                                        }),
                                  program.overlap(waiter, piece));
                }
            }
        }
        const SumId indirect = program.limit_sum(
            {Lemma::DelayedHolder, program.for_each_job(waiter, holders_beside(program, waiter, other))},
            total);
        for (const Piece& piece : sections().of(other)) {
            program.allow(piece, {Cause::Boosting, remote_block}, indirect, program.overlap(waiter, piece));
        }
    }

    /// A request waits only for earlier ones, and each other task has at most one.
    static Limit one_per_task(BlockingProgram& program, TaskId waiter, const SectionTable::Demand& demand) {
        return {Lemma::OnePerTask, program.for_each_job(waiter, {demand.requests})};
    }

    /// The FMLP+: only an earlier request can delay a request, whether it is in the same queue or holds up
    /// one that is. Either takes a request of that processor in the queue.
    Limit issue_order(BlockingProgram& program, TaskId waiter, TaskId other) const {
        Count requests{0};
        for (const SectionTable::Demand& demand : sections().demands(waiter)) {
            requests = program.counts.sum(
                requests, instances_up_to(demand.requests, program, waiter,
                                          sections().on(demand.lock, context().cluster(other)),
                                          [](const Piece&) { return true; }));
        }
        return {Lemma::IssueOrder, program.for_each_job(waiter, requests)};
    }

    /// How often `other` can hold up a holder on its processor for which one job waits. It does so at most
    /// once a holder, and under the FMLP+ at most once a request. With only one lock, there is only one
    /// holder.
    Count holders_beside(BlockingProgram& program, TaskId waiter, TaskId other) const {
        Count holders{0};
        for (const SectionTable::Demand& demand : sections().demands(waiter)) {
            if (std::ranges::all_of(sections().of(other),
                                    [&](const Piece& piece) { return piece.lock == demand.lock; })) {
                continue;
            }
            const std::span<const Piece> pieces = sections().on(demand.lock, context().cluster(other));
            const auto is_third = [&](const Piece& piece) {
                return piece.task() != other && piece.task() != waiter;
            };
            if (order_ == HolderOrder::ByIssue) {
                holders = program.counts.sum(
                    holders, instances_up_to(demand.requests, program, waiter, pieces, is_third));
                continue;
            }
            TaskId last;
            for (const Piece& first : pieces) {
                if (is_third(first) && std::exchange(last, first.task()) != first.task()) {
                    const auto is_its = [&](const Piece& piece) { return piece.task() == first.task(); };
                    holders = program.counts.sum(
                        holders, instances_up_to(demand.requests, program, waiter, pieces, is_its));
                }
            }
        }
        return holders;
    }

    HolderOrder order_;
};

} // namespace

OwnedConstraints fmlp_plus_constraints(const AnalysisContext& context) {
    if (interrupts_holders(context)) {
        return interrupted_holder_constraints(context, context.groups, BoostedOrder::Fifo);
    }
    return std::make_unique<FifoSemaphores>(context, context.groups, HolderOrder::ByIssue);
}

OwnedConstraints boosted_fifo_constraints(const AnalysisContext& context, const LockMap& locks) {
    return std::make_unique<FifoSemaphores>(context, locks, HolderOrder::ByGrant);
}

} // namespace rtlock::analysis
