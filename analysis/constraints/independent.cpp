#include "analysis/constraints/donation_rounds.hpp"
#include "analysis/constraints/inheritance.hpp"
#include "analysis/constraints/lower_segments.hpp"
#include "analysis/constraints/neighbours.hpp"

namespace rtlock::analysis {
namespace {

/// Whether fewer than c tasks of its cluster can outrank the task, or be under way ahead of it.
bool always_has_a_place(const AnalysisContext& context, TaskId task) {
    std::int64_t higher = 0;
    for (const TaskId other : context.tasks()) {
        higher +=
            other != task && context.cluster(other) == context.cluster(task) &&
                    (context.priorities.may_outrank(other, task) || !context.task(other).is_preemptive())
                ? 1
                : 0;
    }
    return higher < context.cluster_size();
}

/// The OMIP's queues: each cluster lets one request at a time into a FIFO queue of all clusters. On clusters
/// of one processor, replica-request priority donation does the same.
class IndependentConstraints final : public Constraints {
public:
    IndependentConstraints(const AnalysisContext& analysis, const LockMap& locks, InheritanceOrder order,
                           bool nests)
        : Constraints(analysis), has_two_queues_(order == InheritanceOrder::TwoQueues),
          sections_(analysis, locks,
                    nests ? std::function{[&](TaskId task) { return always_has_a_place(analysis, task); }}
                          : nullptr),
          all_delay_(analysis, order, locks) {}

    [[nodiscard]] bool covers(Delay delay) const override {
        return delay == Delay::PiBlocking || context().cluster_size() > 1;
    }
    [[nodiscard]] bool is_complete() const override { return has_two_queues_; }
    [[nodiscard]] bool holds_across_jobs() const override {
        return !context().has(ModelFeature::SchedulerOverheads);
    }

    void state(BlockingProgram& program) const override {
        if (program.delay == Delay::All) {
            all_delay_.state(program);
            return;
        }
        PerLock<PerCluster<SumId>> behind_lower;
        for (const TaskId waiter : program.waiters) {
            for (const SectionTable::Demand& demand : sections_.rests.demands(waiter)) {
                const Count requests = program.for_each_job(waiter, {demand.requests});
                if (context().cluster_size() > 1 && !has_two_queues_) {
                    state_donation_rounds(program, sections_, demand.lock, requests);
                    continue;
                }
                const Count ahead = context().cluster_size() == 1
                                        ? state_one_lower(program, waiter, demand.lock, requests)
                                        : state_two_queues(program, demand.lock, requests);
                behind_lower.resize(std::max<std::size_t>(behind_lower.size(), demand.lock.index() + 1));
                state_global_queue(program, waiter, demand.lock, requests, ahead, behind_lower[demand.lock]);
            }
        }
    }

private:
    /// On one processor a request finds one local request ahead of it, and after that only higher priorities
    /// pass it. Returns how many requests of lower-priority jobs that makes.
    Count state_one_lower(BlockingProgram& program, TaskId waiter, LockId lock, Count requests) const {
        const SumId sum = program.limit_sum({Lemma::QueuePlaces, requests});
        const bool are_begun = finds_only_begun_requests(waiter);
        Count lower{0};
        SumFor<TaskId> of_neighbour;
        for (const Piece& piece : sections_.rests.on(lock, program.home)) {
            if (!context().priorities.may_outrank(waiter, piece.task()) || piece.task() == waiter) {
                continue;
            }
            const SumId own = of_neighbour(piece.task(), [&] {
                if (!are_begun) {
                    lower = requests;
                    return sum;
                }
                const Count begun =
                    program.for_each_job(waiter, program.may_have_begun(piece.task(), waiter));
                lower = program.counts.sum(lower, begun);
                return program.limit_sum({Lemma::BegunBefore, begun}, sum);
            });
            program.allow(piece, {Cause::Direct, BlockId{lock.index()}}, own, program.overlap(waiter, piece));
        }
        return program.counts.least(lower, requests);
    }

    /// No lower job of the processor gets to issue a request before the last one of the task's job.
    [[nodiscard]] bool finds_only_begun_requests(TaskId task) const {
        const std::span<const SectionTable::Demand> demands = sections_.rests.demands(task);
        const bool has_one_request = demands.size() == 1 && demands.front().requests == 1;
        const bool holders_use_its_place = !sections_.rests.shares_beyond(context().cluster(task), task) &&
                                           !context().has(ModelFeature::SuspensionInSections) &&
                                           !context().has(ModelFeature::NonPreemption);
        return context().task(task).body.suspensions() == 0 && (has_one_request || holders_use_its_place);
    }

    /// A request is pi-blocked by the c requests that it finds in the FIFO queue, and by the c − 1 that are
    /// ahead of it when it gets there. Only higher priorities can be among the latter alone. Returns how many
    /// there are.
    Count state_two_queues(BlockingProgram& program, LockId lock, Count requests) const {
        WindowCounts& counts = program.counts;
        const std::int64_t c = context().cluster_size();
        const bool is_fifo = sections_.rests.users(lock, program.home) <= c + 1; // nobody is overtaken
        const Limit higher_limit = higher_places(program, lock, requests);
        if (is_fifo) {
            state_one_queue(program, lock, requests);
        } else {
            state_passing(program, lock, requests, higher_limit);
        }
        Count lower_ahead{0};
        Count higher_ahead{0};
        Count of_any{0};
        for (const Piece& piece : sections_.rests.on(lock, program.home)) {
            if (const TaskId task = piece.task(); task != program.waiters.front()) {
                of_any = counts.sum(
                    of_any, counts.least((is_fifo ? 1 : 2) * requests, piece.count * counts.jobs(task)));
                lower_ahead =
                    counts.sum(lower_ahead, counts.least(requests, piece.count * counts.lower_jobs(task)));
                higher_ahead = counts.sum(higher_ahead, piece.count * counts.higher_jobs(task));
            }
        }
        return is_fifo ? counts.least(c * requests, of_any)
                       : counts.least(counts.least((2 * c - 1) * requests, of_any),
                                      counts.sum(counts.least(c * requests, lower_ahead),
                                                 counts.least(higher_limit.count, higher_ahead)));
    }

    void state_one_queue(BlockingProgram& program, LockId lock, Count requests) const {
        const SumId all = program.limit_sum({Lemma::QueuePlaces, context().cluster_size() * requests});
        for (const Neighbour& neighbour : neighbours_on(program, sections_.rests, lock, requests)) {
            const SumId once = program.limit_sum({Lemma::OnePerTask, requests}, all);
            for (const Piece& piece : neighbour.pieces) {
                program.allow(piece, {Cause::Direct, BlockId{lock.index()}}, once);
            }
        }
    }

    /// A neighbour's first role is for its lower jobs, but may stand for some higher sections too. Those take
    /// none of the places that lower requests have.
    void state_passing(BlockingProgram& program, LockId lock, Count requests,
                       const Limit& higher_limit) const {
        WindowCounts& counts = program.counts;
        const std::int64_t c = context().cluster_size();
        const Role role{Cause::Direct, BlockId{lock.index()}};
        const std::vector<Neighbour> neighbours = neighbours_on(program, sections_.rests, lock, requests);
        Count places = c * requests;
        for (const Neighbour& neighbour : neighbours) {
            places = counts.sum(places, counts.least(neighbour.first_turns, neighbour.higher_sections));
        }
        const SumId all = program.limit_sum({Lemma::TwoQueues, (2 * c - 1) * requests});
        const SumId first_roles = program.limit_sum({Lemma::QueuePlaces, places}, all);
        const SumId lower = program.limit_sum({Lemma::QueuePlaces, c * requests}, first_roles);
        const SumId higher = program.limit_sum(higher_limit, all);
        for (const Neighbour& neighbour : neighbours) {
            const Count has_higher = counts.least({1}, neighbour.higher_sections);
            const Count has_none = counts.computed(
                [&counts, has_higher](const Window&) { return 1 - counts.value(has_higher); });
            const SumId only_lower =
                program.limit_sum({Lemma::OnePerTask, counts.product(requests, has_none)}, lower);
            const SumId mixed =
                program.limit_sum({Lemma::OnePerTask, counts.product(requests, has_higher)}, first_roles);
            const SumId further =
                program.limit_sum(further_turns(counts, neighbour, requests, requests), higher);
            for (const Piece& piece : neighbour.pieces) {
                program.allow(piece, role, only_lower, program.of_lower_jobs(piece));
                program.allow(piece, role, mixed, program.of_lower_jobs(piece));
                program.allow(piece, role, further, program.of_higher_jobs(piece));
            }
        }
    }

    /// While a job is pi-blocked, at most c − 1 higher priorities are pending. So a request waits for no more
    /// of those once it has a place, and for as many before only if a lower-priority request keeps it from
    /// one.
    Limit higher_places(BlockingProgram& program, LockId lock, Count requests) const {
        const Count turns =
            program.counts.sum(requests, behind_lower_requests(program, sections_.rests, lock, requests));
        return {Lemma::HigherPlaces, (context().cluster_size() - 1) * turns};
    }

    /// Each of the waiter's requests, and each local one `ahead` of those, passes through the global queue
    /// once, behind at most one request of each other cluster. On one processor, a lower-priority request
    /// does so once for all waiters: `behind_lower` holds those sums.
    void state_global_queue(BlockingProgram& program, TaskId waiter, LockId lock, Count requests, Count ahead,
                            PerCluster<SumId>& behind_lower) const {
        const Role role{Cause::Direct, BlockId{lock.index()}};
        const Count lower = ahead.is_zero() || context().cluster_size() > 1
                                ? ahead
                                : lower_requests(program, sections_.rests, lock);
        behind_lower.resize(context().system.platform.clusters());
        SumFor<ClusterId> behind_own;
        SumFor<ClusterId> behind_others;
        for (const Piece& piece : sections_.rests.on(lock)) {
            if (piece.cluster == program.home) {
                continue;
            }
            const Limit overlap = program.overlap(waiter, piece);
            program.allow(piece, role,
                          behind_own(piece.cluster,
                                     [&] {
                                         return program.limit_sum({Lemma::GlobalQueue, requests});
                                     }),
                          overlap);
            if (!ahead.is_zero()) {
                SumId& shared = behind_lower[piece.cluster];
                shared = shared ? shared : program.limit_sum({Lemma::GlobalQueue, lower});
                program.allow(piece, role,
                              behind_others(piece.cluster,
                                            [&] {
                                                return program.limit_sum({Lemma::GlobalQueue, ahead}, shared);
                                            }),
                              overlap);
            }
        }
        sections_.state_prefixes(
            program, lock, program.counts.sum(requests, program.counts.least(ahead, lower)), role, waiter);
    }

    bool has_two_queues_;
    SplitSections sections_;
    InheritanceConstraints all_delay_;
};

} // namespace

OwnedConstraints omip_constraints(const AnalysisContext& context) {
    return with_lower_segments(context, std::make_unique<IndependentConstraints>(
                                            context, context.groups, InheritanceOrder::TwoQueues, false));
}

OwnedConstraints request_donation_constraints(const AnalysisContext& context, const LockMap& locks,
                                              bool nests) {
    return with_lower_segments(
        context, std::make_unique<IndependentConstraints>(context, locks, InheritanceOrder::Donation, nests));
}

} // namespace rtlock::analysis
