#include "analysis/constraints/boosting.hpp"
#include "analysis/constraints/ceiling_stretches.hpp"
#include "analysis/constraints/protocols.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// The MPCP.
class PrioritySemaphores final : public BoostingConstraints {
public:
    explicit PrioritySemaphores(const AnalysisContext& analysis)
        : BoostingConstraints(analysis, groups_without(analysis, analysis.instance.local_processors())),
          local_(analysis, analysis.instance.local_processors(), sections().size()),
          ceilings_(sections().size()), holds_(sections().size()) {
        for (const Piece& piece : sections().all()) {
            std::size_t& ceiling = ceilings_[piece.id] = analysis.system.tasks.size();
            for (const Piece& user : sections().on(piece.lock)) {
                ceiling = user.cluster != piece.cluster
                              ? std::min(ceiling, analysis.priorities.rank(user.task()))
                              : ceiling;
            }
        }
        for (const Piece& piece : sections().all()) {
            holds_[piece.id] = hold_time(piece);
        }
    }

    void state(BlockingProgram& program) const override {
        Count total_wait{0};
        std::vector<Holders> holders;
        for (const TaskId waiter : program.waiters) {
            holders.clear();
            for (const SectionTable::Demand& demand : sections().demands(waiter)) {
                const Count wait = state_queue(program, waiter, demand, holders);
                total_wait =
                    program.counts.sum(total_wait, program.for_each_job(waiter, demand.requests * wait));
            }
            const Count occasions = resumptions(program, waiter);
            for (const TaskId other : context().tasks()) {
                if (other == waiter || sections().of(other).empty()) {
                    continue;
                }
                if (context().cluster(other) != program.home) {
                    state_remote_preemptions(program, waiter, other, holders);
                } else if (context().priorities.may_outrank(waiter, other)) {
                    state_boosted_neighbour(program, waiter, other, occasions,
                                            holders_delayed(program, holders, sections().of(other)));
                }
            }
            local_.state_one_each(program, waiter,
                                  program.for_each_job(waiter, program.counts.sum({1}, occasions)),
                                  local_block);
        }
        // Remote sections delay a job only while it waits.
        program.time_of_first_block = {Lemma::TotalWait, total_wait};
    }

private:
    /// Sections of one lock and processor for which one job can wait.
    struct Holders {
        const Piece* example;
        TaskId task; ///< None if they are of several tasks.
        Count count;
    };

    /// A section can hold up another of its processor if its ceiling is at least as high.
    [[nodiscard]] bool can_hold_up(const Piece& piece, const Piece& holder) const {
        return piece.lock != holder.lock && ceilings_[piece.id] <= ceilings_[holder.id];
    }

    /// From the grant to the release. Meanwhile no job of that processor issues a request.
    [[nodiscard]] Time hold_time(const Piece& holder) const {
        WideInt time = holder.length.ns();
        for (const TaskId other : context().tasks()) {
            if (other != holder.task() && context().cluster(other) == holder.cluster) {
                Time longest;
                for (const Piece& piece : sections().of(other)) {
                    longest = can_hold_up(piece, holder) ? std::max(longest, piece.length) : longest;
                }
                time += longest.ns();
            }
        }
        return at_most_too_long(time);
    }

    /// A request waits for the holder that it finds, and after that only for higher priorities. That holder
    /// is remote. Returns the longest wait.
    Count state_queue(BlockingProgram& program, TaskId waiter, const SectionTable::Demand& demand,
                      std::vector<Holders>& holders) const {
        const auto is_higher = [&](const Piece& piece) {
            return context().priorities.may_outrank(piece.task(), waiter);
        };
        Time longest_lower;
        std::vector<WaitShare> shares;
        for (const Piece& piece : sections().on(demand.lock)) {
            if (is_higher(piece)) {
                shares.push_back(
                    {piece.task(), at_most_too_long(WideInt{piece.count} * holds_[piece.id].ns())});
            } else if (piece.cluster != program.home) {
                longest_lower = std::max(longest_lower, holds_[piece.id]);
            }
        }
        const Count wait = longest_wait(program, waiter, longest_lower, std::move(shares));
        const SumId one_lower =
            program.limit_sum({Lemma::OneLower, program.for_each_job(waiter, {demand.requests})});
        const std::vector<Holders> higher = higher_holders(program, waiter, demand, wait);
        SumFor<TaskId> of_task;
        for (const auto& [piece, task, instances] : higher) {
            const Count turns = turns_of(program, piece->cluster, demand, higher);
            // With Delay::PiBlocking, no higher priority of the waiter's processor is pending.
            if (piece->cluster != program.home || program.delay == Delay::All) {
                holders.push_back({piece, task, program.counts.least(instances, turns)});
            }
            if (piece->cluster != program.home) {
                const SumId sum = of_task(task, [&] {
                    return program.limit_sum({Lemma::TakingTurns, program.for_each_job(waiter, turns)});
                });
                program.allow(*piece, {Cause::Direct, remote_block}, sum,
                              {Lemma::HigherInWait, program.for_each_job(waiter, instances)});
            }
        }
        for (const Piece& piece : sections().on(demand.lock)) {
            if (piece.cluster != program.home && !is_higher(piece)) {
                program.allow(piece, {Cause::Direct, remote_block}, one_lower,
                              program.overlap(waiter, piece));
                add_lower_holder(program, waiter, demand, piece, holders);
            }
        }
        return wait;
    }

    /// The higher priorities' sections that can be under way during one job's waits for the lock.
    std::vector<Holders> higher_holders(BlockingProgram& program, TaskId waiter,
                                        const SectionTable::Demand& demand, Count wait) const {
        std::vector<Holders> higher;
        for (const Piece& piece : sections().on(demand.lock)) {
            if (context().priorities.may_outrank(piece.task(), waiter)) {
                const Count in_waits =
                    demand.requests * (piece.count * program.counts.jobs_within(wait, piece.task()));
                higher.push_back(
                    {&piece, piece.task(), program.counts.least(in_waits, program.beside(waiter, piece))});
            }
        }
        return higher;
    }

    /// A task can ask again only while its processor has no holder. So between two of its sections in one
    /// wait, a higher priority of another processor has the lock.
    Count turns_of(BlockingProgram& program, ClusterId processor, const SectionTable::Demand& demand,
                   std::span<const Holders> higher) const {
        scratch_.assign(1, {demand.requests});
        for (const Holders& other : higher) {
            if (other.example->cluster != processor) {
                scratch_.push_back(other.count);
            }
        }
        return program.counts.sum(scratch_);
    }

    /// The lower priorities of one processor share one entry.
    void add_lower_holder(BlockingProgram& program, TaskId waiter, const SectionTable::Demand& demand,
                          const Piece& piece, std::vector<Holders>& holders) const {
        const auto is_lower = [&](const Piece& each) {
            return context().priorities.may_outrank(waiter, each.task());
        };
        const auto shared = std::ranges::find_if(holders, [&](const Holders& each) {
            return each.example->lock == piece.lock && each.example->cluster == piece.cluster &&
                   is_lower(*each.example);
        });
        if (shared == holders.end()) {
            holders.push_back({&piece, piece.task(),
                               instances_up_to(demand.requests, program, waiter,
                                               sections().on(piece.lock, piece.cluster), is_lower)});
        } else if (shared->task != piece.task()) {
            shared->task = {};
        }
    }

    /// How often these pieces of one task can hold up a holder for which one job waits: once for each.
    Count holders_delayed(BlockingProgram& program, std::span<const Holders> holders,
                          std::span<const Piece> pieces) const {
        scratch_.clear();
        for (const Holders& each : holders) {
            if (each.example->cluster == pieces.front().cluster && each.task != pieces.front().task() &&
                std::ranges::any_of(pieces,
                                    [&](const Piece& piece) { return can_hold_up(piece, *each.example); })) {
                scratch_.push_back(each.count);
            }
        }
        return program.counts.sum(scratch_);
    }

    void state_remote_preemptions(BlockingProgram& program, TaskId waiter, TaskId other,
                                  std::span<const Holders> holders) const {
        const std::span<const Piece> pieces = sections().of(other);
        const Count of_task = program.for_each_job(waiter, holders_delayed(program, holders, pieces));
        if (of_task.is_zero()) {
            return;
        }
        const std::size_t all_holders = scratch_.size();
        const SumId sum = program.limit_sum({Lemma::DelayedHolder, of_task});
        for (const Piece& piece : pieces) {
            const auto delayed = std::ranges::count_if(holders, [&](const Holders& each) {
                return each.example->cluster == piece.cluster && each.task != other &&
                       can_hold_up(piece, *each.example);
            });
            program.allow(
                piece, {Cause::Boosting, remote_block}, sum,
                std::cmp_equal(delayed, all_holders)
                    ? program.overlap(waiter, piece)
                    : Limit{Lemma::DelayedHolder,
                            program.for_each_job(waiter, holders_delayed(program, holders, {&piece, 1}))});
        }
    }

    CeilingStretches local_;
    IdVector<PieceId, std::size_t> ceilings_; ///< The rank of the lock's highest user on another processor.
    IdVector<PieceId, Time> holds_;
    mutable std::vector<Count> scratch_;
};

} // namespace

OwnedConstraints mpcp_constraints(const AnalysisContext& context) {
    if (interrupts_holders(context)) {
        return interrupted_holder_constraints(
            context, groups_without(context, context.instance.local_processors()), BoostedOrder::Priority);
    }
    return std::make_unique<PrioritySemaphores>(context);
}

} // namespace rtlock::analysis
