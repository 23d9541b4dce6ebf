#include "analysis/window/blocking_program.hpp"

#include <utility>

namespace rtlock::analysis {

BlockingProgram::BlockingProgram(const AnalysisContext& analysis, Delay bounded, std::vector<TaskId> waiting)
    : context(analysis), delay(bounded), waiters(std::move(waiting)), home(context.cluster(waiters.front())),
      counts(context), jobs_beside_(has_one_waiter() ? 0 : context.system.tasks.size()) {
    constexpr std::size_t usual_size = 64;
    sources.reserve(usual_size);
    sums.reserve(usual_size);
    variables.reserve(2 * usual_size);
    source_of_.resize(2 * usual_size);
    if (context.has(ModelFeature::SchedulerOverheads)) {
        overhead.emplace(context, home);
    }
}

SumId BlockingProgram::limit_sum(const Limit& limit, SumId within) {
    sums.push_back({limit, within});
    return SumId{sums.size() - 1};
}

CaseId BlockingProgram::add_case(Count is_possible, BlockId block) {
    cases.push_back({is_possible, block});
    return CaseId{cases.size() - 1};
}

void BlockingProgram::allow(const Piece& piece, const Role& role, SumId sum, const Limit& limit) {
    if (piece.length == zero_time || limit.count.is_zero() || (sum && sums[sum].limit.count.is_zero())) {
        return;
    }
    if (piece.id && piece.id.index() >= source_of_.size()) {
        source_of_.resize(2 * std::size_t{piece.id.index()});
    }
    SourceId unshared;
    SourceId& source = piece.id ? source_of_[piece.id] : unshared;
    if (!source) {
        source = SourceId{sources.size()};
        sources.push_back({{piece.section, 0, piece.length}, once(piece), role.block});
    }
    variables.push_back({source, sum, limit, role});
}

/// Each instant of delay is charged to one section that runs then, so each instance is charged at most once.
/// On one processor, the sections of waiters are work, and higher priorities rule out pi-blocking.
Limit BlockingProgram::once(const Piece& piece) {
    const bool only_lower =
        delay == Delay::PiBlocking && context.cluster_size() == 1 && piece.cluster == home;
    return {Lemma::Once,
            piece.count * (only_lower ? counts.lower_jobs(piece.task()) : counts.jobs(piece.task()))};
}

Count BlockingProgram::beside(TaskId waiter, const Piece& piece) {
    if (has_one_waiter() || !waiter) {
        return piece.count * counts.jobs(piece.task());
    }
    auto& [asked_for, jobs] = jobs_beside_[piece.task()];
    if (std::exchange(asked_for, waiter) != waiter) {
        jobs = counts.jobs_beside(waiter, piece.task());
    }
    return piece.count * jobs;
}

Limit BlockingProgram::overlap(TaskId waiter, const Piece& piece) {
    return has_one_waiter() || !waiter ? Limit{}
                                       : Limit{Lemma::Overlap, for_each_job(waiter, beside(waiter, piece))};
}

Count BlockingProgram::may_have_begun(TaskId neighbour, TaskId waiter) {
    if (context.priorities.is_fixed()) {
        return {context.may_block_release(waiter, neighbour) ? 1 : 0};
    }
    // The answer changes with the waiter's assumed response time.
    return counts.computed([&analysis = context, neighbour, waiter](const Window&) {
        return analysis.may_block_release(waiter, neighbour) ? 1 : 0;
    });
}

Limit BlockingProgram::of_lower_jobs(const Piece& piece) {
    if (context.priorities.is_fixed() && has_one_waiter()) {
        return context.priorities.may_outrank(waiters.front(), piece.task()) ? Limit{}
                                                                             : Limit{Lemma::LowerJobs, {0}};
    }
    return {Lemma::LowerJobs, piece.count * counts.lower_jobs(piece.task())};
}

Limit BlockingProgram::of_higher_jobs(const Piece& piece) {
    if (context.priorities.is_fixed() && has_one_waiter()) {
        return context.priorities.may_outrank(piece.task(), waiters.front()) ? Limit{}
                                                                             : Limit{Lemma::HigherJobs, {0}};
    }
    return {Lemma::HigherJobs, piece.count * counts.higher_jobs(piece.task())};
}

} // namespace rtlock::analysis
