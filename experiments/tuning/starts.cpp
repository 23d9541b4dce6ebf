#include "experiments/tuning/moves.hpp"
#include "schedulers/partition.hpp"

#include <algorithm>
#include <numeric>

namespace rtlock::tuning {
namespace {

using Placement = std::vector<ClusterId>;

Placement placement_by(const DesignSpace& space, Fit fit) {
    System system = space.system;
    partition(system, fit);
    Placement placement;
    std::ranges::transform(space.units, std::back_inserter(placement),
                           [&](const Unit& unit) { return system.tasks[unit.tasks.front()].cluster; });
    return placement;
}

/// How much two units can block each other: for each lock that they share, each one's longest section over
/// the other's shortest deadline.
class Sharing {
public:
    explicit Sharing(const DesignSpace& space)
        : space_(space), longest_(space.units.size()), deadlines_(space.units.size(), no_deadline) {
        for (const TaskId task : space.unit_of.ids()) {
            const std::size_t unit = space.unit_of[task];
            deadlines_[unit] = std::min(deadlines_[unit], space.system.tasks[task].deadline);
            for (const Section& section : sections_of(space.system.tasks[task])) {
                Time& longest = longest_[unit][space.groups.lock_of[section.first_resource()]];
                longest = std::max(longest, section.length);
            }
        }
    }

    /// With the units that are placed so far, by cluster.
    [[nodiscard]] PerCluster<double> pull_on(std::size_t unit, const Placement& placement) const {
        PerCluster<double> pull(space_.system.platform.clusters());
        for (const auto& [lock, length] : longest_[unit]) {
            for (const std::size_t other : space_.users[lock]) {
                if (placement[other]) {
                    pull[placement[other]] +=
                        Arrivals{deadlines_[other]}.utilization(length) +
                        Arrivals{deadlines_[unit]}.utilization(longest_[other].at(lock));
                }
            }
        }
        return pull;
    }

    [[nodiscard]] bool takes_locks(std::size_t unit) const { return !longest_[unit].empty(); }

private:
    const DesignSpace& space_;
    std::vector<std::map<LockId, Time>> longest_;
    std::vector<Time> deadlines_;
};

/// Units with locks go first, each to the cluster that it shares most with, while that is no fuller than
/// `fill`.
Placement placement_by_sharing(const DesignSpace& space, const Sharing& sharing, double fill) {
    std::vector<std::size_t> order(space.units.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t unit) {
        return std::tuple{static_cast<bool>(space.units[unit].pinned), sharing.takes_locks(unit),
                          space.units[unit].utilization};
    });
    Placement placement(order.size());
    PerCluster<double> loads(space.system.platform.clusters());
    for (const std::size_t unit : order) {
        const double load = space.units[unit].utilization / space.system.platform.cluster_size;
        const PerCluster<double> pull = sharing.pull_on(unit, placement);
        const auto merit = [&](ClusterId cluster) {
            return std::pair{loads[cluster] + load <= fill ? pull[cluster] : 0, -loads[cluster]};
        };
        ClusterId best{0};
        for (const ClusterId cluster : loads.ids()) {
            best = merit(cluster) > merit(best) ? cluster : best;
        }
        placement[unit] = space.units[unit].pinned ? space.units[unit].pinned : best;
        loads[placement[unit]] += load;
    }
    return placement;
}

/// Clusters of one speed can swap numbers, so a placement takes those under which the fewest units move.
Placement renumbered(const DesignSpace& space, Placement placement) {
    if (!space.system.platform.speeds.empty() ||
        std::ranges::any_of(space.units, [](const Unit& unit) { return static_cast<bool>(unit.pinned); })) {
        return placement;
    }
    std::map<std::pair<ClusterId, ClusterId>, int> shared;
    for (std::size_t unit = 0; unit < placement.size(); ++unit) {
        ++shared[{placement[unit], space.given().clusters[unit]}];
    }
    std::vector<std::pair<std::pair<ClusterId, ClusterId>, int>> pairs(shared.begin(), shared.end());
    std::ranges::stable_sort(pairs, std::greater{}, [](const auto& pair) { return pair.second; });
    PerCluster<ClusterId> numbers(space.system.platform.clusters());
    PerCluster<bool> is_taken(numbers.size());
    for (const auto& [clusters, count] : pairs) {
        if (!numbers[clusters.first] && !is_taken[clusters.second]) {
            numbers[clusters.first] = clusters.second;
            is_taken[clusters.second] = true;
        }
    }
    for (ClusterId& cluster : placement) {
        if (!numbers[cluster]) {
            numbers[cluster] =
                ClusterId{static_cast<std::size_t>(std::ranges::find(is_taken, false) - is_taken.begin())};
            is_taken[numbers[cluster]] = true;
        }
        cluster = numbers[cluster];
    }
    return placement;
}

/// The tasks that may move share out their levels, by a key such as the deadline.
template <class Key> PerTask<double> levels_by(const DesignSpace& space, Key key) {
    PerTask<double> levels = space.given().levels;
    std::vector<TaskId> tasks = space.rankable;
    std::ranges::stable_sort(tasks, {}, [&](TaskId task) { return levels[task]; });
    std::vector<double> offered;
    offered.reserve(tasks.size());
    for (const TaskId task : tasks) {
        offered.push_back(offered.empty() ? levels[task]
                                          : std::max(levels[task], offered.back() + 1.0 / 1024));
    }
    std::ranges::stable_sort(tasks, {}, [&](TaskId task) { return key(space.system.tasks[task]); });
    for (std::size_t place = 0; place < tasks.size(); ++place) {
        levels[tasks[place]] = offered[place];
    }
    return levels;
}

} // namespace

std::vector<Design> starting_designs(const DesignSpace& space) {
    std::vector<Placement> placements{space.given().clusters,
                                      renumbered(space, placement_by(space, Fit::Worst))};
    const Sharing sharing{space};
    const PerCluster<double> loads = loads_of(*space.system_of(space.given()));
    const double mean = std::accumulate(loads.begin(), loads.end(), 0.0) / static_cast<double>(loads.size());
    for (const double room : {0.1, 0.35, 0.6, 0.9}) {
        placements.push_back(
            renumbered(space, placement_by_sharing(space, sharing, mean + room * (1 - mean))));
    }
    for (const Fit fit : {Fit::Best, Fit::First}) {
        placements.push_back(renumbered(space, placement_by(space, fit)));
    }
    std::vector<PerTask<double>> orders{
        space.given().levels, levels_by(space, [](const Task& task) { return task.deadline - task.jitter; })};
    if (space.system.platform.cluster_size > 1) { // heavy tasks fare badly at a low priority there
        orders.push_back(levels_by(space, [](const Task& task) { return task.deadline - task.wcet(); }));
    }
    std::vector<Design> designs{space.given()};
    for (const Placement& placement : placements) {
        Design design = space.with_clusters(space.given(), placement);
        for (const PerTask<double>& levels : orders) {
            design.levels = levels;
            for (design.protocol = 0; design.protocol < space.protocols.size(); ++design.protocol) {
                designs.push_back(design);
            }
        }
    }
    return designs;
}

} // namespace rtlock::tuning
