#include "reports/check/ranking.hpp"
#include "workloads/model/unmodelled.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <tuple>

namespace rtlock::reports {
namespace {

/// The critical task's response: the bound where that decides, and else the worst found.
Time deciding_figure(const Candidate& candidate) {
    const TaskId task = candidate.critical_task();
    return candidate.check->miss || candidate.response_bound(task) == never ? candidate.response_found(task)
                                                                            : candidate.response_bound(task);
}

/// Less is better.
auto merit(const Candidate& candidate) {
    constexpr std::array order{CheckOutcome::Schedulable, CheckOutcome::Undecided,
                               CheckOutcome::Unschedulable};
    const TaskId critical = candidate.critical_task();
    double all_bounds = 0;
    double all_blocking = 0;
    for (const TaskId task : candidate.bound->tasks.ids()) {
        const Time deadline = candidate.task(task).deadline;
        all_bounds += share_of(candidate.response_bound(task), deadline);
        all_blocking += share_of(candidate.bound->analysis.verdict.blocking.total(task), deadline);
    }
    return std::tuple{std::ranges::find(order, candidate.outcome()) - order.begin(),
                      candidate.has_finding || candidate.rests_on_refuted_bound(),
                      candidate.outcome() == CheckOutcome::Undecided &&
                          candidate.response_bound(critical) == never,
                      share_of(deciding_figure(candidate), candidate.task(critical).deadline),
                      all_bounds,
                      all_blocking};
}

bool behave_alike(const Candidate& one, const Candidate& other) {
    if (one.outcome() != other.outcome() || one.critical_task() != other.critical_task() || one.has_finding ||
        other.has_finding || one.rests_on_refuted_bound() != other.rests_on_refuted_bound()) {
        return false;
    }
    const DeadlineVerdict trouble = one.check->miss ? DeadlineVerdict::Missed : DeadlineVerdict::InDoubt;
    if (one.tasks_that_are(trouble) != other.tasks_that_are(trouble) ||
        one.verdict(one.critical_task()) != other.verdict(one.critical_task())) {
        return false;
    }
    constexpr std::int64_t tolerance_one_in = 50;
    const auto [low, high] = std::minmax({deciding_figure(one), deciding_figure(other)});
    return high - low <= low / tolerance_one_in;
}

} // namespace

double share_of(Time time, Time deadline) {
    if (deadline == no_deadline) {
        return 0;
    }
    return time == never ? std::numeric_limits<double>::infinity()
                         : static_cast<double>(time.ns()) / static_cast<double>(deadline.ns());
}

std::string Candidate::label() const {
    const analysis::Bound& used = *bound->analysis.bound;
    return used.standing == analysis::Standing::Default
               ? std::string{check->protocol->name}
               : fmt::format("{}/{}{}", check->protocol->name, used.name,
                             rests_on_refuted_bound() ? " (refuted)" : "");
}

Time Candidate::response_found(TaskId id) const {
    const SharedWitness& longest = check->worst_response(id);
    return longest ? longest->outcome.value : zero_time;
}

DeadlineVerdict Candidate::verdict(TaskId id) const {
    const Time deadline = task(id).deadline;
    if (!task(id).has_deadline()) {
        return DeadlineVerdict::Met;
    }
    if (response_found(id) > deadline || deadlocks(id)) {
        return DeadlineVerdict::Missed;
    }
    const System& system = bound->analysis.instance->system;
    const bool can_prove = !rests_on_refuted_bound() && !has_finding &&
                           (system.caveats.unmodelled.empty() || !affected_by_unmodelled(system)[id]);
    return outcome() == CheckOutcome::Schedulable || (can_prove && response_bound(id) <= deadline)
               ? DeadlineVerdict::Met
               : DeadlineVerdict::InDoubt;
}

std::vector<TaskId> Candidate::tasks_that_are(DeadlineVerdict wanted) const {
    std::vector<TaskId> tasks;
    for (const TaskId id : bound->tasks.ids()) {
        if (verdict(id) == wanted) {
            tasks.push_back(id);
        }
    }
    return tasks;
}

TaskId Candidate::critical_task() const {
    const PerTask<bool> affected = affected_by_unmodelled(bound->analysis.instance->system);
    const auto strain = [&](TaskId id) {
        const double found = share_of(response_found(id), task(id).deadline);
        // With a miss, the critical task is one whose longest response shows it.
        const bool misses = response_found(id) > task(id).deadline;
        return std::tuple{misses, misses && !affected[id], verdict(id),
                          check->miss ? found : share_of(response_bound(id), task(id).deadline), found};
    };
    TaskId critical{0};
    for (const TaskId id : bound->tasks.ids()) {
        critical = strain(id) > strain(critical) ? id : critical;
    }
    return critical;
}

std::vector<Rank> ranking(std::span<const ProtocolCheck> checks) {
    std::vector<Candidate> candidates;
    for (const ProtocolCheck& check : checks) {
        for (const BoundCheck& bound : check.bounds) {
            candidates.push_back({&check, &bound, check.broken || bound.is_contradicted()});
        }
    }
    std::ranges::stable_sort(candidates, {}, merit);
    std::vector<Rank> ranks;
    for (const Candidate& candidate : candidates) {
        auto rank = std::ranges::find_if(
            ranks, [&](const Rank& each) { return behave_alike(each.alike.front(), candidate); });
        if (rank == ranks.end()) {
            rank = ranks.insert(rank, {{}, candidate.critical_task(), zero_time, never, never});
        }
        rank->alike.push_back(candidate);
        rank->highest_bound = std::max(rank->highest_bound, candidate.response_bound(rank->critical));
        rank->lowest_bound = std::min(rank->lowest_bound, candidate.response_bound(rank->critical));
        rank->least_found = std::min(rank->least_found, candidate.response_found(rank->critical));
    }
    return ranks;
}

} // namespace rtlock::reports
