#include "analysis/constraints/each_start.hpp"
#include "analysis/constraints/parallel_prefixes.hpp"
#include "analysis/constraints/protocols.hpp"
#include "workloads/resources/locality.hpp"
#include "workloads/resources/lock_kinds.hpp"

namespace rtlock::analysis {
namespace {

/// Requests for one lock whose waits are to be bounded together.
struct Requests {
    LockId lock;
    std::int64_t reads;
    std::int64_t writes;
    Count times;   ///< How often these are made.
    TaskId waiter; ///< None for the request that is under way when the window starts.
    Role role;

    [[nodiscard]] std::int64_t count() const { return reads + writes; }
};

enum class Ceilings : std::uint8_t { None, ForLocalResources, ForAllResources };

class QueueConstraints final : public Constraints {
public:
    QueueConstraints(const AnalysisContext& analysis, const QueueRules& rules, const LockMap& locks,
                     Ceilings ceilings)
        : Constraints(analysis), rules_(rules), spins_at_ceiling_(ceilings == Ceilings::ForAllResources),
          sections_(analysis, locks,
                    rules.order == QueueOrder::Timestamps ? std::function{[](TaskId) { return true; }}
                                                          : nullptr),
          local_(analysis,
                 ceilings == Ceilings::ForLocalResources ? analysis.instance.local_processors()
                                                         : PerResource<ClusterId>{},
                 sections_.size()),
          local_block_(locks.locks), each_start_(analysis, sections_.rests, locks, local_, rules.at_release) {
        if (rules.order == QueueOrder::FifoWithReplicas) {
            replicas_ = holders_allowed(analysis.system, locks);
        }
    }

    [[nodiscard]] bool covers(Delay delay) const override {
        if (context().cluster_size() > 1) {
            return delay == Delay::PiBlocking || context().instance.waits == LockWaits::Ignored;
        }
        return delay == Delay::PiBlocking || context().has(ModelFeature::Suspension);
    }
    [[nodiscard]] bool gives_way(TaskId task) const override {
        return context().task(task).body.suspensions() != 0;
    }
    [[nodiscard]] bool is_complete() const override { return rules_.is_complete; }

    void state(BlockingProgram& program) const override {
        for (const TaskId waiter : program.waiters) {
            state_own_waits(program, waiter, program.counts.waiters(waiter));
        }
        if (program.delay == Delay::All) {
            for (const TaskId task : context().tasks()) {
                if (task != program.waiters.front() && context().cluster(task) == program.home) {
                    state_own_waits(program, task, program.counts.higher_jobs(task));
                }
            }
        }
        if (each_start_.has_several_starts(program)) {
            each_start_.state_spans_and_stretches(program);
        } else {
            for (const LockId lock : sections_.rests.locks()) {
                state_span_at_start(program, lock, Access::Write);
                if (rules_.order == QueueOrder::PhaseFair) {
                    state_span_at_start(program, lock, Access::Read);
                }
            }
            local_.state_one_at_start(program, local_block_);
        }
        each_start_.state_the_rest(program);
    }

private:
    void state_own_waits(BlockingProgram& program, TaskId task, Count jobs) const {
        for (const SectionTable::Demand& demand : sections_.rests.demands(task)) {
            state_waits(program, {demand.lock,
                                  demand.reads,
                                  demand.requests - demand.reads,
                                  jobs,
                                  task,
                                  {rules_.waiting, BlockId{demand.lock.index()}}});
        }
    }

    [[nodiscard]] std::int64_t other_processors() const { return context().processors_in_use() - 1; }

    /// A lower-priority job issues no request while a waiter needs its processor. So only one request that
    /// was under way at the window's start delays the waiters: by its own wait and its section.
    void state_span_at_start(BlockingProgram& program, LockId lock, Access access) const {
        WindowCounts& counts = program.counts;
        const std::span<const Piece> local = sections_.rests.on(lock, program.home);
        const auto is_candidate = [&](const Piece& piece) {
            return rules_.order != QueueOrder::PhaseFair || piece.access == access;
        };
        std::vector<Count> blockers;
        TaskId ceiling;
        for (const Piece& piece : local) {
            blockers.push_back(is_candidate(piece) ? counts.may_block_start(piece.task()) : Count{0});
            ceiling = context().is_at_least(ceiling, piece.task()) ? ceiling : piece.task();
        }
        Count is_possible = counts.sum(blockers);
        if (is_possible.is_zero()) {
            return;
        }
        if (spins_at_ceiling_) {
            is_possible = counts.product(is_possible, counts.reaches_window(ceiling));
        }
        const BlockId block{lock.index()};
        const Role role{rules_.at_release, block, program.add_case(is_possible, block)};
        const SumId one = program.limit_sum({Lemma::OneSpan, {1}});
        for (std::size_t index = 0; index < local.size(); ++index) {
            program.allow(local[index], role, one, {Lemma::OneSpan, blockers[index]});
        }
        const std::int64_t reads = access == Access::Read ? 1 : 0;
        state_waits(program, {lock, reads, 1 - reads, {1}, {}, role});
    }

    void state_waits(BlockingProgram& program, const Requests& requests) const {
        const std::int64_t count = requests.count();
        switch (rules_.order) {
        case QueueOrder::Timestamps:
            sections_.state_prefixes(program, requests.lock, count * requests.times, requests.role,
                                     waiter_or_blocked(program, requests));
            [[fallthrough]];
        case QueueOrder::Fifo:
            return state_fifo_order(program, requests, {});
        case QueueOrder::FifoWithReplicas:
            return state_fifo_order(program, requests, program.limit_sum(replica_rounds(requests)));
        case QueueOrder::PhaseFair:
            state_write_phases(program, requests);
            return state_read_phases(program, requests);
        case QueueOrder::GroupPhases:
            return allow_each(program, requests, program.limit_sum(group_phases(requests)), std::nullopt);
        case QueueOrder::Unknown:
            return allow_each(program, requests, {}, std::nullopt);
        }
    }

    /// The task that cannot be ahead of the requests. A job that is blocked at its release has no request.
    static TaskId waiter_or_blocked(const BlockingProgram& program, const Requests& requests) {
        return requests.waiter || program.context.cluster_size() == 1 ? requests.waiter
                                                                      : program.waiters.front();
    }

    [[nodiscard]] bool can_be_ahead(const BlockingProgram& program, const Requests& requests,
                                    const Piece& piece) const {
        return piece.cluster != program.home ||
               (context().cluster_size() > 1 && piece.task() != waiter_or_blocked(program, requests));
    }

    void allow_each(BlockingProgram& program, const Requests& requests, SumId sum,
                    std::optional<Access> only) const {
        for (const Piece& piece : sections_.rests.on(requests.lock)) {
            if (can_be_ahead(program, requests, piece) && piece.access == only.value_or(piece.access)) {
                program.allow(piece, requests.role, sum, program.overlap(requests.waiter, piece));
            }
        }
    }

    /// A request waits only for earlier ones, and each other processor and each other task has at most one.
    void state_fifo_order(BlockingProgram& program, const Requests& requests, SumId total,
                          std::optional<Access> only = std::nullopt) const {
        const std::int64_t c = context().cluster_size();
        const Count each = requests.count() * requests.times;
        SumFor<ClusterId> of_cluster;
        SumFor<TaskId> of_task;
        for (const Piece& piece : sections_.rests.on(requests.lock)) {
            if (!can_be_ahead(program, requests, piece) || piece.access != only.value_or(piece.access)) {
                continue;
            }
            const SumId cluster = of_cluster(piece.cluster, [&] {
                return program.limit_sum(
                    {Lemma::OnePerProcessor, (piece.cluster == program.home ? c - 1 : c) * each}, total);
            });
            const SumId task = c == 1 ? cluster : of_task(piece.task(), [&] {
                return program.limit_sum({Lemma::OnePerTask, each}, cluster);
            });
            program.allow(piece, requests.role, task, program.overlap(requests.waiter, piece));
        }
    }

    /// With k replicas, a request waits for at most ⌈m/k⌉ − 1 of the m − 1 requests ahead of it.
    [[nodiscard]] Limit replica_rounds(const Requests& requests) const {
        const std::int64_t rounds = divide_up(context().processors_in_use(), replicas_[requests.lock]) - 1;
        return {Lemma::ReplicaRounds, rounds * requests.count() * requests.times};
    }

    /// Each phase that a request waits for takes another processor, and one section runs through all of it.
    [[nodiscard]] Limit group_phases(const Requests& requests) const {
        return {Lemma::GroupPhases, other_processors() * requests.count() * requests.times};
    }

    [[nodiscard]] std::int64_t most_write_phases(const Requests& requests) const {
        return requests.reads + requests.writes * other_processors();
    }

    /// Writers go in FIFO order, and a read waits for one of them.
    void state_write_phases(BlockingProgram& program, const Requests& requests) const {
        state_fifo_order(
            program, requests,
            program.limit_sum({Lemma::WritePhases, most_write_phases(requests) * requests.times}),
            Access::Write);
    }

    /// A read phase delays a request only on its way to a write: another's that is ahead, or its own.
    void state_read_phases(BlockingProgram& program, const Requests& requests) const {
        WindowCounts& counts = program.counts;
        std::vector<Count> writes{{requests.writes}};
        for (const Piece& piece : sections_.rests.on(requests.lock)) {
            if (piece.access == Access::Write && can_be_ahead(program, requests, piece)) {
                writes.push_back(program.beside(requests.waiter, piece));
            }
        }
        const Count phases = counts.least({most_write_phases(requests)}, counts.sum(writes));
        allow_each(program, requests,
                   program.limit_sum({Lemma::ReadPhases, counts.product(phases, requests.times)}),
                   Access::Read);
    }

    QueueRules rules_;
    bool spins_at_ceiling_;
    SplitSections sections_;
    CeilingStretches local_;
    BlockId local_block_;
    EachStart each_start_;
    PerLock<std::uint32_t> replicas_;
};

} // namespace

OwnedConstraints queue_constraints(const AnalysisContext& context, const QueueRules& rules) {
    return std::make_unique<QueueConstraints>(
        context, rules, rules.locks != nullptr ? rules.locks(context.system) : context.groups,
        Ceilings::None);
}

OwnedConstraints msrp_constraints(const AnalysisContext& context) {
    return std::make_unique<QueueConstraints>(context, QueueRules{.is_complete = true},
                                              groups_without(context, context.instance.local_processors()),
                                              Ceilings::ForLocalResources);
}

OwnedConstraints pcp_constraints(const AnalysisContext& context) {
    return context.has(ModelFeature::SuspensionInSections) ? interrupted_holder_constraints(context)
                                                           : msrp_constraints(context);
}

OwnedConstraints lockless_constraints(const AnalysisContext& context) {
    if (context.instance.features.without({ModelFeature::LeastTimes, ModelFeature::OppositeOrders}).empty()) {
        return nullptr;
    }
    return std::make_unique<QueueConstraints>(
        context, QueueRules{.is_complete = true},
        LockMap{PerResource<LockId>(context.system.resources.size()), 0}, Ceilings::None);
}

OwnedConstraints mrsp_constraints(const AnalysisContext& context) {
    return std::make_unique<QueueConstraints>(context,
                                              QueueRules{.at_release = Cause::Ceiling, .is_complete = true},
                                              context.groups, Ceilings::ForAllResources);
}

ConstraintsFor queue_constraints_for(const QueueRules& rules) {
    return [rules](const AnalysisContext& context) { return queue_constraints(context, rules); };
}

} // namespace rtlock::analysis
