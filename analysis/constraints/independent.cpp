#include "analysis/constraints/inheritance.hpp"
#include "analysis/constraints/parallel_prefixes.hpp"

namespace rtlock::analysis {
namespace {

/// Whether fewer than c tasks of its cluster can outrank the task.
bool always_has_a_place(const AnalysisContext& context, TaskId task) {
    std::int64_t higher = 0;
    for (const TaskId other : context.tasks()) {
        higher += other != task && context.cluster(other) == context.cluster(task) &&
                          context.priorities.may_outrank(other, task)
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
    [[nodiscard]] bool holds_across_jobs() const override { return true; }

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
                    state_donation_rounds(program, demand.lock, requests);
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
        bool has_lower = false;
        for (const Piece& piece : sections_.rests.on(lock, program.home)) {
            if (context().priorities.may_outrank(waiter, piece.task()) && piece.task() != waiter) {
                has_lower = true;
                program.allow(piece, {Cause::Direct, BlockId{lock.index()}}, sum,
                              program.overlap(waiter, piece));
            }
        }
        return has_lower ? requests : Count{0};
    }

    /// A request is pi-blocked by the c requests that it finds in the FIFO queue, and by the c − 1 that are
    /// ahead of it when it gets there. Only higher priorities can be among the latter alone. Returns how many
    /// there are.
    Count state_two_queues(BlockingProgram& program, LockId lock, Count requests) const {
        WindowCounts& counts = program.counts;
        const std::int64_t c = context().cluster_size();
        const Role role{Cause::Direct, BlockId{lock.index()}};
        const bool is_fifo = sections_.rests.users(lock, program.home) <= c + 1; // nobody is overtaken
        const SumId all = program.limit_sum({Lemma::TwoQueues, (2 * c - 1) * requests});
        const SumId lower = program.limit_sum({Lemma::QueuePlaces, c * requests}, all);
        const Limit higher_limit = higher_places(program, lock, requests);
        const SumId higher = program.limit_sum(higher_limit, all);
        SumFor<TaskId> only_lower;
        SumFor<TaskId> also_higher;
        SumFor<TaskId> further;
        Count lower_ahead{0};
        Count higher_ahead{0};
        Count of_any{0};
        for (const Piece& piece : sections_.rests.on(lock, program.home)) {
            if (piece.task() == program.waiters.front()) {
                continue;
            }
            const Count instances = piece.count * counts.jobs(piece.task());
            of_any = counts.sum(of_any, counts.least((is_fifo ? 1 : 2) * requests, instances));
            const auto allow_once = [&](SumFor<TaskId>& of_task, Count turns, SumId within,
                                        const Limit& jobs) {
                program.allow(piece, role,
                              of_task(piece.task(),
                                      [&] {
                                          return program.limit_sum({Lemma::OnePerTask, turns}, within);
                                      }),
                              jobs);
            };
            if (is_fifo) {
                allow_once(only_lower, requests, lower, {});
                lower_ahead = of_any;
                continue;
            }
            // If the task has higher jobs too, its one turn a request may be that of a job that passes.
            const Count higher_jobs = counts.higher_jobs(piece.task());
            const Count has_none = counts.computed(
                [&counts, higher_jobs](const Window&) { return counts.value(higher_jobs) == 0 ? 1 : 0; });
            allow_once(only_lower, counts.product(requests, has_none), lower, program.of_lower_jobs(piece));
            allow_once(also_higher, counts.product(requests, counts.least({1}, higher_jobs)), all,
                       program.of_lower_jobs(piece));
            program.allow(piece, role,
                          further(piece.task(),
                                  [&] {
                                      return program.limit_sum(
                                          further_turns(program, lock, piece.task(), requests, requests),
                                          higher);
                                  }),
                          program.of_higher_jobs(piece));
            lower_ahead = counts.sum(lower_ahead,
                                     counts.least(requests, piece.count * counts.lower_jobs(piece.task())));
            higher_ahead = counts.sum(higher_ahead, piece.count * counts.higher_jobs(piece.task()));
        }
        return counts.least(counts.least((2 * c - 1) * requests, of_any),
                            counts.sum(counts.least(c * requests, lower_ahead),
                                       counts.least(higher_limit.count, higher_ahead)));
    }

    /// A neighbour has one turn ahead of each request. Ahead of up to `passed` of them it has two, both of
    /// higher jobs. Returns the turns beyond those that the role of its lower jobs has room for.
    Limit further_turns(BlockingProgram& program, LockId lock, TaskId task, Count requests,
                        Count passed) const {
        WindowCounts& counts = program.counts;
        std::int64_t per_job = 0;
        std::int64_t of_rarest_piece = unlimited;
        for (const Piece& piece : sections_.rests.of(task)) {
            if (piece.lock == lock) {
                per_job = count_sum(per_job, piece.count);
                of_rarest_piece = std::min(of_rarest_piece, piece.count);
            }
        }
        const Count higher = per_job * counts.higher_jobs(task);
        const Count as_lower = counts.least(requests, of_rarest_piece * counts.lower_jobs(task));
        return {Lemma::SecondTurns,
                counts.computed([&counts, requests, passed, higher, as_lower](const Window&) {
                    const std::int64_t turns = count_sum(
                        counts.value(requests), std::min(counts.value(passed), counts.value(higher) / 2));
                    return turns == unlimited ? turns : turns - counts.value(as_lower);
                })};
    }

    /// How many of the requests can find one of a lower-priority job in their way.
    Count behind_lower_requests(BlockingProgram& program, LockId lock, Count requests) const {
        return program.counts.least(requests, lower_requests(program, lock));
    }

    /// While a job is pi-blocked, at most c − 1 higher priorities are pending. So a request waits for no more
    /// of those once it has a place, and for as many before only if a lower-priority request keeps it from
    /// one.
    Limit higher_places(BlockingProgram& program, LockId lock, Count requests) const {
        const Count turns = program.counts.sum(requests, behind_lower_requests(program, lock, requests));
        return {Lemma::HigherPlaces, (context().cluster_size() - 1) * turns};
    }

    /// A job is pi-blocked by the round of its own request, and before that by the round of one
    /// lower-priority request to which it donates.
    void state_donation_rounds(BlockingProgram& program, LockId lock, Count requests) const {
        WindowCounts& counts = program.counts;
        const std::int64_t c = context().cluster_size();
        const Role role{Cause::Direct, BlockId{lock.index()}};
        const TaskId waiter = program.waiters.front();
        const Count donations = sections_.rests.users(lock, program.home) > c
                                    ? behind_lower_requests(program, lock, requests)
                                    : Count{0};
        const Count rounds = counts.sum(requests, donations);
        SumFor<ClusterId> of_cluster;
        SumFor<TaskId> of_task;
        for (const Piece& piece : sections_.rests.on(lock)) {
            if (piece.cluster == program.home) {
                continue;
            }
            const SumId cluster = of_cluster(piece.cluster, [&] {
                return program.limit_sum({Lemma::DonationRounds, c * rounds});
            });
            program.allow(piece, role, of_task(piece.task(), [&] {
                              return program.limit_sum({Lemma::DonationRounds, rounds}, cluster);
                          }));
        }
        if (sections_.rests.users(lock, program.home) == c + 1 || (c == 2 && is_one_mutex(lock))) {
            state_local_turns(program, lock, requests, donations);
        } else {
            state_local_rounds(program, lock, rounds, donations);
        }
        sections_.state_prefixes(program, lock, rounds, role, waiter);
    }

    void state_local_rounds(BlockingProgram& program, LockId lock, Count rounds, Count donations) const {
        const Role role{Cause::Direct, BlockId{lock.index()}};
        const SumId ahead =
            program.limit_sum({Lemma::DonationRounds, (context().cluster_size() - 1) * rounds});
        const SumId recipients = program.limit_sum({Lemma::DonationRounds, donations});
        SumFor<TaskId> of_task;
        for (const Piece& piece : sections_.rests.on(lock, program.home)) {
            if (piece.task() != program.waiters.front()) {
                program.allow(piece, role, of_task(piece.task(), [&] {
                                  return program.limit_sum({Lemma::DonationRounds, rounds}, ahead);
                              }));
                program.allow(piece, {Cause::Token, role.block}, recipients, program.of_lower_jobs(piece));
            }
        }
    }

    /// The same where the job issues its request before a neighbour can come round again. If more than c + 1
    /// tasks use the lock, a higher priority still can.
    void state_local_turns(BlockingProgram& program, LockId lock, Count requests, Count donations) const {
        const std::int64_t c = context().cluster_size();
        const Role role{Cause::Direct, BlockId{lock.index()}};
        const Count rounds = program.counts.sum(requests, donations);
        const bool is_fifo = sections_.rests.users(lock, program.home) <= c + 1;
        const SumId all =
            program.limit_sum({Lemma::DonationRounds, program.counts.sum((c - 1) * rounds, donations)});
        const SumId higher = program.limit_sum({Lemma::DonationRounds, (c - 1) * rounds}, all);
        SumFor<TaskId> once;
        SumFor<TaskId> further;
        for (const Piece& piece : sections_.rests.on(lock, program.home)) {
            if (piece.task() == program.waiters.front()) {
                continue;
            }
            const SumId one_each = once(piece.task(), [&] {
                return program.limit_sum({Lemma::DonationTurns, requests}, all);
            });
            program.allow(piece, role, one_each, is_fifo ? Limit{} : program.of_lower_jobs(piece));
            if (!is_fifo) {
                program.allow(piece, role,
                              further(piece.task(),
                                      [&] {
                                          return program.limit_sum(
                                              further_turns(program, lock, piece.task(), requests, donations),
                                              higher);
                                      }),
                              program.of_higher_jobs(piece));
            }
        }
    }

    /// All the lock's sections take one resource with one replica, so its requests complete in their order.
    [[nodiscard]] bool is_one_mutex(LockId lock) const {
        const std::span<const Piece> pieces = sections_.rests.on(lock);
        const ResourceId resource = context().section(pieces.front().section).first_resource();
        return context().system.resources[resource].replicas == 1 &&
               std::ranges::all_of(pieces, [&](const Piece& piece) {
                   const Section& section = context().section(piece.section);
                   return section.claims.size() == 1 && section.first_resource() == resource;
               });
    }

    /// Each of the waiter's requests, and each local one `ahead` of those, passes through the global queue
    /// once, behind at most one request of each other cluster. On one processor, a lower-priority request
    /// does so once for all waiters: `behind_lower` holds those sums.
    void state_global_queue(BlockingProgram& program, TaskId waiter, LockId lock, Count requests, Count ahead,
                            PerCluster<SumId>& behind_lower) const {
        const Role role{Cause::Direct, BlockId{lock.index()}};
        const Count lower =
            ahead.is_zero() || context().cluster_size() > 1 ? ahead : lower_requests(program, lock);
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

    Count lower_requests(BlockingProgram& program, LockId lock) const {
        std::vector<Count> requests;
        for (const Piece& piece : sections_.rests.on(lock, program.home)) {
            requests.push_back(piece.count * program.counts.lower_jobs(piece.task()));
        }
        return program.counts.sum(requests);
    }

    bool has_two_queues_;
    SplitSections sections_;
    InheritanceConstraints all_delay_;
};

} // namespace

OwnedConstraints omip_constraints(const AnalysisContext& context) {
    return std::make_unique<IndependentConstraints>(context, context.groups, InheritanceOrder::TwoQueues,
                                                    false);
}

OwnedConstraints request_donation_constraints(const AnalysisContext& context, const LockMap& locks,
                                              bool nests) {
    return std::make_unique<IndependentConstraints>(context, locks, InheritanceOrder::Donation, nests);
}

} // namespace rtlock::analysis
