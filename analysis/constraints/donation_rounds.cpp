#include "analysis/constraints/donation_rounds.hpp"

#include "analysis/constraints/neighbours.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

void state_local_rounds(BlockingProgram& program, const SplitSections& sections, LockId lock, Count rounds,
                        Count donations) {
    const Role role{Cause::Direct, BlockId{lock.index()}};
    const SumId ahead =
        program.limit_sum({Lemma::DonationRounds, (program.context.cluster_size() - 1) * rounds});
    const SumId recipients = program.limit_sum({Lemma::DonationRounds, donations});
    SumFor<TaskId> of_task;
    for (const Piece& piece : sections.rests.on(lock, program.home)) {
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
void state_local_turns(BlockingProgram& program, const SplitSections& sections, LockId lock, Count requests,
                       Count donations) {
    const std::int64_t c = program.context.cluster_size();
    const Role role{Cause::Direct, BlockId{lock.index()}};
    const Count rounds = program.counts.sum(requests, donations);
    const bool is_fifo = sections.rests.users(lock, program.home) <= c + 1;
    const SumId all =
        program.limit_sum({Lemma::DonationRounds, program.counts.sum((c - 1) * rounds, donations)});
    const SumId higher = program.limit_sum({Lemma::DonationRounds, (c - 1) * rounds}, all);
    for (const Neighbour& neighbour : neighbours_on(program, sections.rests, lock, requests)) {
        const SumId once = program.limit_sum({Lemma::DonationTurns, requests}, all);
        const SumId further =
            is_fifo
                ? SumId{}
                : program.limit_sum(further_turns(program.counts, neighbour, requests, donations), higher);
        for (const Piece& piece : neighbour.pieces) {
            program.allow(piece, role, once, is_fifo ? Limit{} : program.of_lower_jobs(piece));
            if (!is_fifo) {
                program.allow(piece, role, further, program.of_higher_jobs(piece));
            }
        }
    }
}

/// All the lock's sections take one resource with one replica, so its requests complete in their order.
bool is_one_mutex(const AnalysisContext& context, std::span<const Piece> pieces) {
    const ResourceId resource = context.section(pieces.front().section).first_resource();
    return context.system.resources[resource].replicas == 1 &&
           std::ranges::all_of(pieces, [&](const Piece& piece) {
               const Section& section = context.section(piece.section);
               return section.claims.size() == 1 && section.first_resource() == resource;
           });
}

} // namespace

void state_donation_rounds(BlockingProgram& program, const SplitSections& sections, LockId lock,
                           Count requests) {
    WindowCounts& counts = program.counts;
    const std::int64_t c = program.context.cluster_size();
    const Role role{Cause::Direct, BlockId{lock.index()}};
    const TaskId waiter = program.waiters.front();
    const Count donations = sections.rests.users(lock, program.home) > c
                                ? behind_lower_requests(program, sections.rests, lock, requests)
                                : Count{0};
    const Count rounds = counts.sum(requests, donations);
    SumFor<ClusterId> of_cluster;
    SumFor<TaskId> of_task;
    for (const Piece& piece : sections.rests.on(lock)) {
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
    if (sections.rests.users(lock, program.home) == c + 1 ||
        (c == 2 && is_one_mutex(program.context, sections.rests.on(lock)))) {
        state_local_turns(program, sections, lock, requests, donations);
    } else {
        state_local_rounds(program, sections, lock, rounds, donations);
    }
    sections.state_prefixes(program, lock, rounds, role, waiter);
}

} // namespace rtlock::analysis
