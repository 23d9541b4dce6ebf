#include "analysis/response/global.hpp"

#include "analysis/schedulability/edf.hpp"

#include <algorithm>
#include <numeric>

namespace rtlock::analysis {
namespace {

struct TardyTask {
    Time cost;
    Arrivals arrivals;
    Time point; ///< Relative to its release. Moving all tasks' points alike changes no schedule.

    /// C·x/T, rounded up.
    [[nodiscard]] WideInt share_of(Time time) const {
        const WideInt distance = arrivals.distance_over(1).ns();
        return (WideInt{cost.ns()} * time.ns() + distance - 1) / distance;
    }
    /// S in the paper, rounded up: the demand that can be due early because the point comes before the
    /// period's end.
    [[nodiscard]] WideInt early_demand() const {
        return share_of(std::max(zero_time, arrivals.distance_over(1) - point));
    }
    /// x in the paper.
    [[nodiscard]] Time excess(Time backlog, std::int64_t processors) const {
        return Time{divide_up(std::max(zero_time, backlog - cost).ns(), processors)};
    }
};

/// For a cluster whose utilization is at most m, and whose first task has the earliest point.
std::vector<Time> by_compliant_vector(const Cluster& cluster) {
    const std::int64_t processors = cluster.processors;
    std::vector<TardyTask> tasks;
    WideInt early = 0;
    for (const Sporadic& task : cluster.tasks) {
        tasks.push_back({task.cost, task.arrivals(), Time{task.level - cluster.tasks.front().level}});
        early += tasks.back().early_demand();
    }
    std::int64_t steps_left = most_steps;
    std::vector<WideInt> lags;
    const FixedPoint backlog = least_fixed_point(zero_time, longest_time, steps_left, [&](Time current) {
        lags.clear();
        for (const TardyTask& task : tasks) {
            lags.push_back(task.share_of(task.excess(current, processors)) + task.cost.ns() -
                           task.early_demand());
        }
        const auto end = lags.begin() + std::min(processors - 1, std::ssize(lags));
        std::nth_element(lags.begin(), end, lags.end(), std::greater{});
        return std::accumulate(lags.begin(), end, early);
    });
    std::vector<Time> responses;
    responses.reserve(tasks.size());
    for (const TardyTask& task : tasks) {
        responses.push_back(
            backlog.converged() ? task.point + task.excess(backlog.value, processors) + task.cost : never);
    }
    return responses;
}

std::vector<Time> by_devi_and_anderson(const Cluster& cluster) {
    try {
        return tardy_response_times(cluster);
    } catch (const TimeOverflow&) {
        std::vector<Time> none(cluster.tasks.size(), never);
        return none;
    }
}

} // namespace

std::vector<WorstJob> tardy_responses(const Delays& delays, ClusterId id) {
    const Cluster cluster = delays.inflated(id);
    std::vector<WorstJob> responses(cluster.tasks.size());
    if (std::ranges::any_of(cluster.tasks, [](const Sporadic& task) { return task.cost > task.period; }) ||
        cluster.utilization() > RatioSum{cluster.processors}) {
        return responses;
    }
    std::vector<Time> bounds = by_compliant_vector(cluster);
    if (delays.context.system.scheduler == Scheduler::Edf &&
        std::ranges::all_of(cluster.tasks,
                            [](const Sporadic& task) { return task.deadline == task.period; })) {
        std::ranges::transform(bounds, by_devi_and_anderson(cluster), bounds.begin(),
                               [](Time left, Time right) { return std::min(left, right); });
    }
    for (std::size_t index = 0; index < bounds.size(); ++index) {
        responses[index].response = {FixedPoint::Kind::Converged, bounds[index]};
    }
    return responses;
}

} // namespace rtlock::analysis
