#include "experiments/tuning/constraints.hpp"

#include "base/errors.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

namespace rtlock::tuning {
namespace {

[[noreturn]] void contradict(const std::string& cause) {
    throw InputError("the constraints contradict each other: " + cause);
}

class UnitBuilder {
public:
    UnitBuilder(const System& system, const Constraints& constraints) : system_(system) {
        boost::disjoint_sets_with_storage<> sets{system.tasks.size()};
        for (const std::vector<TaskId>& group : constraints.together) {
            for (const TaskId task : group) {
                sets.union_set(std::size_t{group.front().index()}, std::size_t{task.index()});
            }
        }
        std::map<std::size_t, std::size_t> by_leader;
        for (const TaskId id : system.tasks.ids()) {
            const Task& task = system.tasks[id];
            unit_of_.push_back(by_leader.try_emplace(sets.find_set(std::size_t{id.index()}), by_leader.size())
                                   .first->second);
            units.resize(by_leader.size());
            units[unit_of_.back()].tasks.push_back(id);
            units[unit_of_.back()].utilization +=
                task.is_sporadic() ? task.arrivals().utilization(task.wcet()) : 0;
        }
        reasons_.resize(units.size());
    }

    std::vector<Unit> units;

    void pin(TaskId task, ClusterId cluster, std::string_view option) {
        const std::size_t index = unit_of_[task];
        const std::string reason =
            fmt::format("{} has {} in cluster {}", option, name_of(task), cluster.index());
        if (const auto& [other, earlier] = reasons_[index];
            units[index].pinned && units[index].pinned != cluster) {
            contradict(fmt::format("{}, and {}{}", earlier, reason,
                                   other != task ? ", but --together joins them" : ""));
        }
        units[index].pinned = cluster;
        reasons_[index] = {task, reason};
    }

    void separate(TaskId one, TaskId other) {
        const std::size_t first = unit_of_[one];
        const std::size_t second = unit_of_[other];
        const std::string wish = fmt::format("--apart separates {} and {}", name_of(one), name_of(other));
        if (first == second) {
            contradict(wish + (one == other ? ", which are one task" : ", but --together joins them"));
        }
        if (units[first].pinned && units[first].pinned == units[second].pinned) {
            contradict(
                fmt::format("{}, but {}, and {}", wish, reasons_[first].second, reasons_[second].second));
        }
        units[first].rivals.insert(second);
        units[second].rivals.insert(first);
    }

private:
    [[nodiscard]] std::string name_of(TaskId task) const { return in_quotes(system_.tasks[task].name); }

    const System& system_;
    PerTask<std::size_t> unit_of_;
    std::vector<std::pair<TaskId, std::string>> reasons_; ///< For each unit's pin.
};

/// Graph colouring by backtracking, which gives up after a while.
bool place_rivals(std::span<const Unit> units, std::span<const std::size_t> left,
                  std::span<const ClusterId> wanted, std::uint32_t clusters, std::vector<ClusterId>& placed,
                  std::int64_t& steps) {
    if (left.empty()) {
        return true;
    }
    const std::size_t unit = left.front();
    for (std::uint32_t offset = 0; offset < clusters && steps-- > 0; ++offset) {
        const ClusterId cluster{(wanted[unit].index() + offset) % clusters};
        if (std::ranges::none_of(units[unit].rivals,
                                 [&](std::size_t rival) { return placed[rival] == cluster; })) {
            placed[unit] = cluster;
            if (place_rivals(units, left.subspan(1), wanted, clusters, placed, steps)) {
                return true;
            }
        }
    }
    placed[unit] = {};
    return false;
}

} // namespace

std::vector<Unit> units_of(const System& system, const Constraints& constraints) {
    UnitBuilder builder{system, constraints};
    for (const TaskId task : constraints.kept_clusters) {
        builder.pin(task, system.tasks[task].cluster, "--keep-cluster");
    }
    for (const auto& [task, cluster] : constraints.placements) {
        builder.pin(task, cluster, "--place");
    }
    for (const std::vector<TaskId>& group : constraints.apart) {
        for (std::size_t second = 0; second < group.size(); ++second) {
            for (std::size_t first = 0; first < second; ++first) {
                builder.separate(group[first], group[second]);
            }
        }
    }
    return std::move(builder.units);
}

std::vector<ClusterId> legal_placement(const System& system, std::span<const Unit> units,
                                       std::span<const ClusterId> wanted, std::uint32_t clusters) {
    std::vector<ClusterId> placed;
    std::vector<std::size_t> open;
    std::vector<std::string> names;
    for (const Unit& unit : units) {
        const std::string name = in_quotes(system.tasks[unit.tasks.front()].name);
        if (unit.pinned && unit.pinned.index() >= clusters) {
            contradict(fmt::format("{} has to be in cluster {}, but the last cluster is {}", name,
                                   unit.pinned.index(), clusters - 1));
        }
        const bool is_open = !unit.pinned && !unit.rivals.empty();
        open.insert(open.end(), is_open ? 1 : 0, placed.size());
        names.insert(names.end(), unit.rivals.empty() ? 0 : 1, name);
        placed.push_back(unit.pinned || is_open ? unit.pinned
                                                : ClusterId{wanted[placed.size()].index() % clusters});
    }
    std::ranges::stable_sort(open, std::greater{},
                             [&](std::size_t unit) { return units[unit].rivals.size(); });
    if (std::int64_t steps = 1'000'000; !place_rivals(units, open, wanted, clusters, placed, steps)) {
        contradict(fmt::format("{} to keep {} apart in {} cluster{}",
                               steps > 0 ? "there is no way" : "no way was found",
                               first_few_in_words(names, 8), clusters, clusters == 1 ? "" : "s"));
    }
    return placed;
}

} // namespace rtlock::tuning
