// Suspending locks on partitioned processors, where a holder can suspend itself or be kept from running by a
// job that is under way. Most lemmas of those protocols then fail, since jobs issue requests while their
// processor has a holder.
#include "analysis/constraints/ceiling_stretches.hpp"
#include "analysis/constraints/lower_segments.hpp"
#include "analysis/constraints/request_wait.hpp"
#include "workloads/resources/ceilings.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

class InterruptedHolders final : public Constraints {
public:
    InterruptedHolders(const AnalysisContext& analysis, const LockMap& boosted, BoostedOrder order)
        : Constraints(analysis), is_fifo_(order == BoostedOrder::Fifo), sections_(analysis, boosted),
          units_(analysis.system.tasks.size()), suspended_locally_(analysis.system.platform.clusters()) {
        const PerLock<TaskId> ceilings =
            highest_users(analysis.system, analysis.priorities, analysis.groups, [](TaskId) { return true; });
        std::size_t next_id = sections_.size();
        for (const TaskId task : analysis.tasks()) {
            const ClusterId cluster = analysis.cluster(task);
            for (const Piece& piece : sections_.of(task)) {
                units_[task].push_back({piece, Unit::Boosted, {}});
            }
            for (std::uint32_t index = 0; index < analysis.sections[task].size(); ++index) {
                const Section& section = analysis.sections[task][index];
                if (!boosted.lock_of[section.first_resource()]) {
                    units_[task].push_back(
                        {{{{task, index}, {}, section.length}, PieceId{next_id++}, cluster},
                         Unit::Inheriting,
                         ceilings[analysis.groups.lock_of[section.first_resource()]]});
                    suspended_locally_[cluster] =
                        suspended_locally_[cluster] || suspension_in(task, section) != zero_time;
                }
            }
            for (const Segment& segment : analysis.task(task).is_preemptive()
                                              ? std::vector<Segment>{}
                                              : segments_of(analysis.instance, task)) {
                Unit& unit =
                    units_[task].emplace_back(Unit{piece_of(analysis, task, segment.length), Unit::UnderWay,
                                                   analysis.priorities.threshold(task)});
                unit.piece.id = PieceId{next_id++};
            }
        }
    }

    [[nodiscard]] bool covers(Delay /*delay*/) const override { return true; }
    [[nodiscard]] bool is_complete() const override { return true; }
    [[nodiscard]] bool gives_way(TaskId task) const override {
        return !sections_.demands(task).empty() || context().task(task).body.suspensions() != 0 ||
               suspended_locally_[context().cluster(task)];
    }

    void state(BlockingProgram& program) const override {
        for (const TaskId waiter : program.waiters) {
            for (const SectionTable::Demand& demand : sections_.demands(waiter)) {
                state_queue(program, waiter, demand);
            }
            for (const ClusterId cluster : suspended_locally_.ids()) {
                if (cluster != program.home) {
                    state_remote_units(program, waiter, cluster);
                }
            }
        }
        state_local_units(program);
    }

private:
    /// What a job can run, once it has begun it, ahead of a holder or of a higher priority.
    struct Unit {
        enum Kind : std::uint8_t { Boosted, Inheriting, UnderWay };

        Piece piece;
        Kind kind;
        TaskId ceiling; ///< None: it goes before any base priority.

        [[nodiscard]] Cause cause() const {
            return kind == UnderWay ? Cause::NonPreemptive : Cause::Boosting;
        }
    };

    static constexpr BlockId remote_block{0};
    static constexpr BlockId local_block{1};

    [[nodiscard]] Time suspension_in(TaskId task, const Section& section) const {
        Time suspended;
        for (std::uint32_t step = section.first_step; step < section.last_step; ++step) {
            suspended += context().task(task).body.steps()[step].suspension();
        }
        return suspended;
    }

    /// Otherwise a request waits for it only once: it is in FIFO order, or it was there first.
    [[nodiscard]] bool can_pass(TaskId task, TaskId waiter) const {
        return !is_fifo_ && context().priorities.may_outrank(task, waiter);
    }

    void state_queue(BlockingProgram& program, TaskId waiter, const SectionTable::Demand& demand) const {
        const Count requests = program.for_each_job(waiter, {demand.requests});
        const SumId one_lower = is_fifo_ ? SumId{} : program.limit_sum({Lemma::OneLower, requests});
        SumFor<TaskId> of_task;
        for (const Piece& piece : sections_.on(demand.lock)) {
            if (piece.cluster != program.home) {
                const SumId sum = can_pass(piece.task(), waiter) ? SumId{} : of_task(piece.task(), [&] {
                    return program.limit_sum({Lemma::OnePerTask, requests}, one_lower);
                });
                program.allow(piece, {Cause::Direct, remote_block}, sum, program.overlap(waiter, piece));
            }
        }
    }

    /// How often a holder on that processor becomes ready while one job of the waiter waits for it.
    Count holders_ready(BlockingProgram& program, TaskId waiter, ClusterId cluster) const {
        std::vector<Count> times;
        for (const SectionTable::Demand& demand : sections_.demands(waiter)) {
            const std::span<const Piece> pieces = sections_.on(demand.lock, cluster);
            TaskId last = waiter;
            for (const Piece& first : pieces) {
                const TaskId holder = first.task();
                if (std::exchange(last, holder) != holder && holder != waiter) {
                    const Count sections = instances_up_to(
                        can_pass(holder, waiter) ? unlimited : demand.requests, program, waiter, pieces,
                        [&](const Piece& piece) { return piece.task() == holder; });
                    times.push_back((1 + context().task(holder).body.suspensions_in_sections()) * sections);
                }
            }
        }
        return program.counts.sum(times);
    }

    void state_remote_units(BlockingProgram& program, TaskId waiter, ClusterId cluster) const {
        const Count times = program.for_each_job(waiter, holders_ready(program, waiter, cluster));
        for (const TaskId task : context().tasks()) {
            if (context().cluster(task) != cluster || times.is_zero()) {
                continue;
            }
            const SumId sum = program.limit_sum({Lemma::OneUnit, times});
            for (const Unit& unit : units_[task]) {
                if (!unit.ceiling) {
                    program.allow(unit.piece, {unit.cause(), remote_block}, sum,
                                  program.overlap(waiter, unit.piece));
                }
            }
        }
    }

    void state_local_units(BlockingProgram& program) const {
        WindowCounts& counts = program.counts;
        const Count turns =
            suspended_locally_[program.home] ? Count{unlimited} : starts_of(program, [&](TaskId waiter) {
                Count gaps = holders_ready(program, waiter, program.home);
                for (const SectionTable::Demand& demand : sections_.demands(waiter)) {
                    gaps = counts.sum(gaps, {demand.requests});
                }
                return gaps;
            });
        for (const TaskId task : context().tasks()) {
            if (context().cluster(task) != program.home) {
                continue;
            }
            const SumId sum = program.limit_sum({Lemma::OneUnit, turns});
            for (const Unit& unit : units_[task]) {
                const Count jobs = counts.product(
                    counts.lower_jobs(task), unit.ceiling ? counts.reaches_window(unit.ceiling) : Count{1});
                program.allow(unit.piece, {unit.cause(), local_block}, sum,
                              {Lemma::LowerJobs, unit.piece.count * jobs});
            }
            if (program.delay == Delay::All && task != program.waiters.front()) {
                state_suspended_holders(program, task);
            }
        }
    }

    /// A higher holder's work is no delay, but the time for which it suspends is.
    void state_suspended_holders(BlockingProgram& program, TaskId task) const {
        for (std::uint32_t index = 0; index < context().sections[task].size(); ++index) {
            Piece piece = piece_of(context(), task, suspension_in(task, context().sections[task][index]));
            piece.section.section = index;
            if (!context().sections[program.waiters.front()].empty()) {
                program.allow(piece, {Cause::Direct, local_block}, {}, program.of_higher_jobs(piece));
            }
        }
    }

    bool is_fifo_;
    SectionTable sections_;
    PerTask<std::vector<Unit>> units_;
    PerCluster<bool>
        suspended_locally_; ///< Some job there suspends itself while it holds a resource that is not boosted.
};

} // namespace

OwnedConstraints interrupted_holder_constraints(const AnalysisContext& context, const LockMap& boosted,
                                                BoostedOrder order) {
    return std::make_unique<InterruptedHolders>(context, boosted, order);
}

OwnedConstraints interrupted_holder_constraints(const AnalysisContext& context) {
    return interrupted_holder_constraints(context, {PerResource<LockId>(context.system.resources.size()), 0},
                                          BoostedOrder::Fifo);
}

bool interrupts_holders(const AnalysisContext& context) {
    return context.has(ModelFeature::NonPreemption) || context.has(ModelFeature::SuspensionInSections);
}

} // namespace rtlock::analysis
