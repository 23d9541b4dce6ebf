#include "experiments/tuning/rating.hpp"

#include <cmath>
#include <numeric>

namespace rtlock::tuning {
namespace {

constexpr double most_strain = 3;

double ratio(Time part, Time whole) {
    return static_cast<double>(part.ns()) / static_cast<double>(whole.ns());
}

double capacity_of(const Platform& platform, ClusterId cluster) {
    if (platform.speeds.empty()) {
        return platform.cluster_size;
    }
    const std::vector<Speed> speeds = platform.speeds_of(cluster);
    return std::accumulate(speeds.begin(), speeds.end(), 0.0, [](double sum, Speed speed) {
        return sum + ratio(Time{millionths_of(speed)}, Time{millionths_of(Speed::Unit)});
    });
}

/// The same with each job's blocking as work. That tells how far tasks without a bound are from having one.
PerCluster<double> loads_with_blocking(const BoundResult& result) {
    const System& system = result.instance->system;
    PerCluster<double> loads = loads_of(system);
    for (const TaskId id : system.tasks.ids()) {
        if (const Task& task = system.tasks[id]; task.is_sporadic()) {
            loads[task.cluster] +=
                std::min(1.0, task.arrivals().utilization(result.verdict.blocking.total(id))) /
                capacity_of(system.platform, task.cluster);
        }
    }
    return loads;
}

} // namespace

PerCluster<double> loads_of(const System& system) {
    PerCluster<double> loads(system.platform.clusters());
    for (const Task& task : system.tasks) {
        loads[task.cluster] += task.is_sporadic() ? task.arrivals().utilization(task.wcet()) : 0;
    }
    for (const ClusterId cluster : loads.ids()) {
        loads[cluster] /= capacity_of(system.platform, cluster);
    }
    return loads;
}

std::optional<double> relative_slack(const BoundResult& result, TaskId id) {
    const Task& task = result.instance->tasks[id];
    const Time response = result.verdict.response_bounds[id];
    if (!task.has_deadline()) {
        return std::nullopt;
    }
    return response == never ? -std::numeric_limits<double>::infinity()
                             : ratio(task.deadline - response, task.deadline);
}

Rating rating_of(const BoundResult& result) {
    const PerTask<Task>& tasks = result.instance->tasks;
    const PerCluster<double> loads = loads_with_blocking(result);
    Rating rating{result.verdict.result == analysis::TestResult::Passed, 1, 0};
    double lateness = 0;
    double squares = 0;
    for (const TaskId id : tasks.ids()) {
        const double slack = relative_slack(result, id).value_or(1);
        const double strain = rating.strain.emplace_back(
            std::min(1 - slack, most_strain + std::min(loads[tasks[id].cluster], most_strain)));
        rating.least_slack = std::min(rating.least_slack, slack);
        lateness += strain > 1 ? std::sqrt(strain - 1) : 0;
        squares += strain * strain / static_cast<double>(tasks.size());
    }
    // The mean only decides between designs with about the same least slack, and leads across their plateau.
    rating.cost = rating.passes ? -1 - std::max(0.0, rating.least_slack) + 1e-3 * std::min(squares, 1.0)
                                : lateness + 0.1 * std::min(squares, 1.0);
    return rating;
}

Rating rating_of_overload(const System& system) {
    const PerCluster<double> loads = loads_of(system);
    Rating rating;
    rating.cost = most_strain * static_cast<double>(system.tasks.size());
    for (const double load : loads) {
        rating.cost += 10 * std::max(0.0, load - 1);
    }
    for (const Task& task : system.tasks) {
        rating.strain.push_back(loads[task.cluster]);
    }
    return rating;
}

} // namespace rtlock::tuning
