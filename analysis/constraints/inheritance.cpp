#include "analysis/constraints/inheritance.hpp"

#include "analysis/constraints/lower_segments.hpp"
#include "analysis/constraints/request_wait.hpp"
#include "analysis/window/crowding.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::analysis {
namespace {

constexpr Role lent_role{.cause = Cause::Boosting, .is_lent = true};

/// How long a request waits under fixed priorities, on one cluster: for the sections ahead of it, and while
/// the cluster is too crowded for their holders to run.
struct CrowdedWait {
    const AnalysisContext& context;
    Time lower_ahead;
    std::vector<WaitShare> higher; ///< Each higher task, with its sections on the lock.
    std::vector<WaitShare> lent;

    std::int64_t operator()(const Window& window) const {
        // Any length that covers what can happen in it is a bound. Strides get past the stretches in which
        // the higher priorities' work grows as fast as the wait.
        constexpr int patient_steps = 4;
        constexpr std::int64_t stride = 8;
        std::vector<Time> works;
        Time length = lower_ahead + one_tick;
        for (int step = 0; length < window.length; ++step) {
            const Time covered = at_most_too_long(delay_in(length, works) + 1);
            if (covered <= length) {
                return covered.ns();
            }
            length = std::max(covered, step < patient_steps ? length : length + length / stride);
        }
        return window.length.ns();
    }

    /// Work that is spent in a section ahead delays the request in full, and so at least as much as it could
    /// by crowding the cluster.
    [[nodiscard]] WideInt delay_in(Time length, std::vector<Time>& works) const {
        WideInt delay = lower_ahead.ns();
        works.clear();
        for (const WaitShare& share : higher) {
            const Time work = work_of(share.task, length);
            const Time ahead = std::min(work, sections_of(share, length));
            delay += ahead.ns();
            works.push_back(work - ahead);
        }
        if (std::ssize(higher) < context.cluster_size()) {
            return delay;
        }
        WideInt in_their_stead = 0;
        for (const WaitShare& share : lent) {
            in_their_stead += sections_of(share, length).ns();
        }
        return delay + longest_crowding(works, in_their_stead, context.cluster_size());
    }

    [[nodiscard]] Time work_of(TaskId task, Time length) const {
        const Arrivals arrivals = context.system.tasks[task].arrivals();
        const Time response = context.responses[task];
        const Time cost = std::min(context.instance.longest_execution(task), response);
        return response >= unbounded || cost > arrivals.distance_over(1)
                   ? length
                   : std::min(length, arrivals.workload(length + response - cost, cost));
    }
    [[nodiscard]] Time sections_of(const WaitShare& share, Time length) const {
        return at_most_too_long(WideInt{context.jobs_within(length, share.task)} * share.per_job.ns());
    }
};

} // namespace

InheritanceConstraints::InheritanceConstraints(const AnalysisContext& analysis, InheritanceOrder order,
                                               const LockMap& locks)
    : Constraints(analysis), order_(order), sections_(analysis, locks), nests_(locks.locks),
      ceilings_(locks.locks) {
    for (const Piece& piece : sections_.all()) {
        nests_[piece.lock] = nests_[piece.lock] || analysis.section(piece.section).claims.size() > 1;
        TaskId& ceiling = ceilings_[piece.lock];
        ceiling = analysis.is_at_least(ceiling, piece.task()) ? ceiling : piece.task();
    }
}

void InheritanceConstraints::state(BlockingProgram& program) const {
    for (const LockId lock : sections_.locks()) {
        const Contenders contenders = contenders_for(program, lock);
        if (order_ == InheritanceOrder::Donation) {
            state_donation_rounds(program, contenders);
            continue;
        }
        if (contenders.per_job != 0) {
            state_local_waits(program, contenders);
        }
        state_lent_sections(program, contenders);
        state_remote_sections(program, contenders);
    }
    state_popups(program);
}

InheritanceConstraints::Contenders InheritanceConstraints::contenders_for(BlockingProgram& program,
                                                                          LockId lock) const {
    const TaskId waiter = program.waiters.front();
    Contenders contenders{lock, order_, 0, {0}, {0}};
    std::vector<Count> higher;
    for (const Piece& piece : sections_.on(lock, program.home)) {
        if (piece.task() == waiter) {
            contenders.per_job += piece.count;
        } else if (context().priorities.may_outrank(piece.task(), waiter)) {
            higher.push_back(piece.count * program.counts.higher_jobs(piece.task()));
        }
    }
    contenders.own = program.for_each_job(waiter, {contenders.per_job});
    contenders.higher = program.counts.sum(higher);
    if (order_ == InheritanceOrder::Priority && nests_[lock]) {
        contenders.order = InheritanceOrder::Unknown; // waits form chains through any section of the group
    } else if (order_ == InheritanceOrder::TwoQueues &&
               sections_.users(lock, program.home) <= context().cluster_size() + 1) {
        contenders.order = InheritanceOrder::Fifo; // the priority queue holds at most one job
    }
    return contenders;
}

void InheritanceConstraints::state_local_waits(BlockingProgram& program, const Contenders& contenders) const {
    const bool has_places = contenders.order == InheritanceOrder::TwoQueues;
    const bool is_fifo = contenders.order == InheritanceOrder::Fifo;
    const bool by_priority = !is_fifo && contenders.order != InheritanceOrder::Unknown;
    // Once a request is issued, no lower priority passes it. It finds one holder, or a FIFO queue of c.
    const SumId lower =
        !by_priority ? SumId{}
        : has_places ? program.limit_sum({Lemma::QueuePlaces, context().cluster_size() * contenders.own})
                     : program.limit_sum({Lemma::OneLower, contenders.own});
    const bool has_wait = by_priority && context().priorities.is_fixed() && context().clusters_in_use == 1 &&
                          !can_stall(program.waiters.front()) && !interrupts_holders(context()) &&
                          !program.overhead;
    const Count wait = has_wait ? wait_for(program, contenders) : Count{};
    SumFor<TaskId> of_task;
    for (const Piece& piece : sections_.on(contenders.lock, program.home)) {
        if (piece.task() == program.waiters.front()) {
            continue;
        }
        const auto one_per_task = [&] {
            return program.limit_sum({Lemma::OnePerTask, contenders.own}, lower);
        };
        if (!by_priority) {
            program.allow(piece, {}, is_fifo ? of_task(piece.task(), one_per_task) : SumId{});
            continue;
        }
        if (const Limit jobs = program.of_lower_jobs(piece); !jobs.count.is_zero()) {
            program.allow(piece, {}, has_places ? of_task(piece.task(), one_per_task) : lower, jobs);
        }
        if (const Limit jobs = program.of_higher_jobs(piece); !jobs.count.is_zero()) {
            program.allow(
                piece, {}, {},
                has_wait ? higher_in_wait(program, program.waiters.front(), contenders.per_job, wait, piece)
                         : jobs);
        }
    }
}

/// A lower-priority section runs above the job only for a higher-priority request that waits for it. The
/// limits on such waits are those on the job's own.
void InheritanceConstraints::state_lent_sections(BlockingProgram& program,
                                                 const Contenders& contenders) const {
    if (contenders.higher.is_zero()) {
        return;
    }
    const TaskId waiter = program.waiters.front();
    const auto is_popup_for = [&](TaskId task) {
        return context().priorities.may_outrank(task, waiter) && pops_up_above(contenders.lock, task) &&
               can_stall(task);
    };
    InheritanceOrder order = contenders.order;
    for (const TaskId task : context().tasks()) {
        order = order == InheritanceOrder::ParallelCeilings && is_popup_for(task) ? InheritanceOrder::Unknown
                                                                                  : order;
    }
    const bool has_places = order == InheritanceOrder::TwoQueues;
    const bool is_fifo = order == InheritanceOrder::Fifo;
    const SumId all =
        is_fifo || order == InheritanceOrder::Unknown
            ? SumId{}
            : program.limit_sum(
                  {Lemma::LentRequests, (has_places ? context().cluster_size() : 1) * contenders.higher});
    SumFor<TaskId> of_task;
    for (const Piece& piece : sections_.on(contenders.lock, program.home)) {
        if (const Limit jobs = program.of_lower_jobs(piece);
            piece.task() != waiter && !jobs.count.is_zero()) {
            const auto one_each = [&] {
                return program.limit_sum({Lemma::LentRequests, contenders.higher}, all);
            };
            program.allow(piece, lent_role, has_places || is_fifo ? of_task(piece.task(), one_each) : all,
                          jobs);
        }
    }
}

/// Under the OMIP, each local request passes through the global queue once, behind at most one request of
/// each other cluster. Up to c lower-priority ones do so ahead of each request that matters here.
void InheritanceConstraints::state_remote_sections(BlockingProgram& program,
                                                   const Contenders& contenders) const {
    const std::span<const Piece> pieces = sections_.on(contenders.lock);
    if (std::ranges::count(pieces, program.home, &Piece::cluster) == std::ssize(pieces)) {
        return;
    }
    WindowCounts& counts = program.counts;
    std::vector<Count> lower;
    std::vector<Count> others;
    for (const Piece& piece : sections_.on(contenders.lock, program.home)) {
        if (piece.task() != program.waiters.front()) {
            lower.push_back(piece.count * counts.lower_jobs(piece.task()));
            others.push_back(piece.count * counts.jobs(piece.task()));
        }
    }
    const Count waiting = counts.sum(contenders.own, contenders.higher);
    const Count with_lower =
        counts.sum(waiting, counts.least(context().cluster_size() * waiting, counts.sum(lower)));
    const Limit passing{Lemma::GlobalQueue,
                        counts.least(with_lower, counts.sum(contenders.own, counts.sum(others)))};
    SumFor<ClusterId> of_cluster;
    SumFor<ClusterId> ahead_of_own;
    for (const Piece& piece : pieces) {
        if (piece.cluster == program.home) {
            continue;
        }
        const SumId sum = order_ == InheritanceOrder::Unknown
                              ? SumId{}
                              : of_cluster(piece.cluster, [&] { return program.limit_sum(passing); });
        if (contenders.per_job != 0) {
            const auto in_fifo_order = [&] {
                return program.limit_sum(
                    {Lemma::GlobalQueue, sections_.users(contenders.lock, program.home) * contenders.own},
                    sum);
            };
            program.allow(piece, {},
                          contenders.order == InheritanceOrder::Fifo
                              ? ahead_of_own(piece.cluster, in_fifo_order)
                              : sum);
        }
        if (!contenders.higher.is_zero()) {
            program.allow(piece, lent_role, sum);
        }
    }
}

/// An issued request waits only for earlier ones: c of each cluster, and one of each task. A job that has to
/// donate first waits for one such request besides its own. It waits for those of higher priorities only if c
/// of them require the lock.
void InheritanceConstraints::state_donation_rounds(BlockingProgram& program,
                                                   const Contenders& contenders) const {
    WindowCounts& counts = program.counts;
    const TaskId waiter = program.waiters.front();
    const std::int64_t c = context().cluster_size();
    const std::int64_t rounds_each = sections_.users(contenders.lock, program.home) > c ? 2 : 1;
    Count higher_users{0};
    TaskId last = waiter;
    for (const Piece& piece : sections_.on(contenders.lock, program.home)) {
        if (std::exchange(last, piece.task()) != piece.task() && piece.task() != waiter) {
            higher_users = counts.sum(higher_users, counts.least({1}, counts.higher_jobs(piece.task())));
        }
    }
    const Count can_be_outnumbered = counts.computed(
        [&counts, higher_users, c](const Window&) { return counts.value(higher_users) >= c ? 1 : 0; });
    const Count own = contenders.per_job == 0
                          ? Count{0}
                          : counts.sum(contenders.own, counts.product(can_be_outnumbered, contenders.higher));
    for (const auto& [role, requests] : {std::pair{Role{}, own}, std::pair{lent_role, contenders.higher}}) {
        const Count rounds = rounds_each * requests;
        SumFor<ClusterId> of_cluster;
        SumFor<TaskId> of_task;
        for (const Piece& piece : sections_.on(contenders.lock)) {
            if (piece.task() == waiter || rounds.is_zero()) {
                continue;
            }
            const SumId cluster = of_cluster(piece.cluster, [&] {
                return program.limit_sum({Lemma::DonationRounds, c * rounds});
            });
            const SumId task = of_task(piece.task(), [&] {
                return program.limit_sum({Lemma::DonationRounds, rounds}, cluster);
            });
            program.allow(piece, role, task,
                          role.is_lent && piece.cluster == program.home ? program.of_lower_jobs(piece)
                                                                        : Limit{});
        }
    }
}

/// The P-PCP keeps a job from a free resource while too many sections have a ceiling above it. No lower
/// priority gets a resource meanwhile. So each time that the resource is or falls free, the job waits for at
/// most m lower-priority sections, one of each task.
void InheritanceConstraints::state_popups(BlockingProgram& program) const {
    const TaskId waiter = program.waiters.front();
    if (!can_stall(waiter)) {
        return;
    }
    std::vector<Count> fallen_free;
    for (const SectionTable::Demand& demand : sections_.demands(waiter)) {
        const Contenders contenders = contenders_for(program, demand.lock);
        fallen_free.insert(fallen_free.end(), {contenders.own, contenders.higher});
    }
    const Count occasions = program.counts.sum(fallen_free);
    const SumId all = program.limit_sum({Lemma::Popups, context().cluster_size() * occasions});
    SumFor<TaskId> of_task;
    for (const Piece& piece : sections_.all()) {
        if (context().priorities.may_outrank(waiter, piece.task()) && pops_up_above(piece.lock, waiter)) {
            program.allow(piece, {Cause::Ceiling}, of_task(piece.task(), [&] {
                              return program.limit_sum({Lemma::Popups, occasions}, all);
                          }));
        }
    }
}

Count InheritanceConstraints::wait_for(BlockingProgram& program, const Contenders& contenders) const {
    const TaskId waiter = program.waiters.front();
    CrowdedWait wait{context(), zero_time, {}, {}};
    for (const TaskId task : context().tasks()) {
        const bool is_lower = context().priorities.may_outrank(waiter, task);
        WideInt on_the_lock = 0;
        for (const Piece& piece : sections_.of(task)) {
            const Time all = at_most_too_long(WideInt{piece.count} * piece.length.ns());
            if (piece.lock == contenders.lock) {
                on_the_lock += all.ns();
                wait.lower_ahead = std::max(wait.lower_ahead, is_lower ? piece.length : zero_time);
            } else if (is_lower && pops_up_above(piece.lock, waiter)) {
                wait.lent.push_back({task, all});
            }
        }
        if (context().priorities.may_outrank(task, waiter)) {
            wait.higher.push_back({task, at_most_too_long(on_the_lock)});
        }
    }
    if (contenders.order == InheritanceOrder::TwoQueues) {
        wait.lower_ahead = at_most_too_long(WideInt{context().cluster_size()} * wait.lower_ahead.ns());
    }
    return program.counts.computed(std::move(wait));
}

bool InheritanceConstraints::can_stall(TaskId task) const {
    return order_ == InheritanceOrder::ParallelCeilings && !sections_.demands(task).empty() &&
           context().priorities.rank(task) >= context().system.platform.processors;
}

bool InheritanceConstraints::pops_up_above(LockId lock, TaskId task) const {
    return ceilings_[lock] != task && context().is_at_least(ceilings_[lock], task);
}

OwnedConstraints inheritance_constraints(const AnalysisContext& context, InheritanceOrder order,
                                         const LockMap& locks) {
    return context.cluster_size() > 1
               ? with_lower_segments(context, std::make_unique<InheritanceConstraints>(context, order, locks))
               : nullptr;
}

} // namespace rtlock::analysis
