#include "analysis/constraints/ceiling_stretches.hpp"
#include "analysis/constraints/protocols.hpp"
#include "analysis/constraints/request_wait.hpp"
#include "workloads/resources/locality.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// The distributed protocols. A lock stands for a host, and has the number of the host's cluster.
class AgentConstraints final : public Constraints {
public:
    AgentConstraints(const AnalysisContext& analysis, ExecutionSite site)
        : Constraints(analysis), is_fifo_(site == ExecutionSite::Host),
          sections_(analysis, lock_per_cluster(analysis.system, hosts_of(analysis.system, site))),
          local_(analysis,
                 is_fifo_ || analysis.system.platform.dedicated != 0 ? PerResource<ClusterId>{}
                                                                     : analysis.instance.local_processors(),
                 sections_.size()) {}

    [[nodiscard]] bool covers(Delay delay) const override {
        return delay == Delay::All || context().cluster_size() == 1;
    }
    [[nodiscard]] bool is_complete() const override { return true; }
    [[nodiscard]] bool gives_way(TaskId task) const override { return !sections_.demands(task).empty(); }

    void state(BlockingProgram& program) const override {
        const LockId home{program.home.index()};
        for (const TaskId waiter : program.waiters) {
            // While a job's agent is on the job's own processor, no lower priority runs there.
            std::int64_t resumptions = 0;
            for (const SectionTable::Demand& demand : sections_.demands(waiter)) {
                if (demand.lock != home) {
                    resumptions += demand.requests;
                    is_fifo_ ? state_fifo_host(program, waiter, demand)
                             : state_ceiling_host(program, waiter, demand);
                }
            }
            state_agents_at_home(program, waiter, resumptions);
            local_.state_one_each(program, waiter, program.for_each_job(waiter, {1 + resumptions}),
                                  BlockId{0});
        }
    }

private:
    /// Every agent on a job's processor preempts it. A lower-priority neighbour sends one only while the job
    /// is away, so one of its agents is left for each time that the job becomes ready.
    void state_agents_at_home(BlockingProgram& program, TaskId waiter, std::int64_t resumptions) const {
        SumFor<TaskId> of_neighbour;
        for (const Piece& piece : sections_.on(LockId{program.home.index()})) {
            if (piece.task() == waiter) {
                continue;
            }
            // A program of pi-blocking has only the lower jobs of a neighbour.
            const bool is_lower_neighbour =
                piece.cluster == program.home && (!context().priorities.may_outrank(piece.task(), waiter) ||
                                                  program.delay == Delay::PiBlocking);
            const auto one_each_time = [&] {
                const Count occasions =
                    program.counts.sum(program.may_have_begun(piece.task(), waiter), {resumptions});
                return program.limit_sum({Lemma::NeighbourAgent, program.for_each_job(waiter, occasions)});
            };
            const SumId sum = is_lower_neighbour ? of_neighbour(piece.task(), one_each_time) : SumId{};
            program.allow(piece, {Cause::Boosting}, sum, program.overlap(waiter, piece));
        }
    }

    /// A request waits only for earlier ones, and each other task has at most one.
    void state_fifo_host(BlockingProgram& program, TaskId waiter, const SectionTable::Demand& demand) const {
        const Limit each{Lemma::OnePerTask, program.for_each_job(waiter, {demand.requests})};
        SumFor<TaskId> of_task;
        for (const Piece& piece : sections_.on(demand.lock)) {
            if (piece.task() != waiter) {
                program.allow(piece, {}, of_task(piece.task(), [&] { return program.limit_sum(each); }),
                              program.overlap(waiter, piece));
            }
        }
    }

    /// Under the PCP, an agent is delayed by one lower-priority section whose ceiling reaches it, and by the
    /// higher-priority agents that come before it is done.
    void state_ceiling_host(BlockingProgram& program, TaskId waiter,
                            const SectionTable::Demand& demand) const {
        const auto is_higher = [&](const Piece& piece) {
            return context().priorities.may_outrank(piece.task(), waiter);
        };
        const auto has_high_ceiling = [&](const Claim& claim) {
            return context().is_at_least(context().instance.ceilings()[claim.resource], waiter);
        };
        const SumId one_lower =
            program.limit_sum({Lemma::OneLower, program.for_each_job(waiter, {demand.requests})});
        Time longest_lower;
        std::vector<WaitShare> shares;
        for (const Piece& piece : sections_.on(demand.lock)) {
            if (is_higher(piece)) {
                shares.push_back({piece.task(), at_most_too_long(WideInt{piece.count} * piece.length.ns())});
            } else if (piece.task() != waiter &&
                       std::ranges::any_of(context().section(piece.section).claims, has_high_ceiling)) {
                longest_lower = std::max(longest_lower, piece.length);
                program.allow(piece, {}, one_lower, program.overlap(waiter, piece));
            }
        }
        if (shares.empty()) {
            return;
        }
        const Count wait = longest_wait(program, waiter, demand.longest + longest_lower, std::move(shares));
        for (const Piece& piece : sections_.on(demand.lock)) {
            if (is_higher(piece)) {
                program.allow(piece, {}, {}, higher_in_wait(program, waiter, demand.requests, wait, piece));
            }
        }
    }

    bool is_fifo_;
    SectionTable sections_;
    CeilingStretches local_;
};

} // namespace

OwnedConstraints dpcp_constraints(const AnalysisContext& context) {
    return std::make_unique<AgentConstraints>(context, ExecutionSite::HostIfGlobal);
}

OwnedConstraints dflp_constraints(const AnalysisContext& context) {
    return std::make_unique<AgentConstraints>(context, ExecutionSite::Host);
}

} // namespace rtlock::analysis
