#include "experiments/tuning/design.hpp"

#include "workloads/model/priority_rule.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace rtlock::tuning {
namespace {

/// Under rm and dm, the places in that order from 1. Tasks that tie in order of arrival share one.
PerTask<double> stated_levels(const System& system) {
    const PriorityRule rule{system};
    PerTask<double> levels;
    for (const TaskId task : rule.is_fixed() ? system.tasks.ids() : IdRange<TaskId>{0}) {
        const bool is_stated = system.scheduler == Scheduler::FixedPriority && system.tasks[task].priority;
        levels.push_back(is_stated ? static_cast<double>(*system.tasks[task].priority)
                                   : static_cast<double>(rule.rank(task)) + 1);
    }
    return levels;
}

template <class Values>
void add_each_undone(const Design& design, Values Design::*member, const Design& given,
                     std::vector<Design>& undone) {
    for (std::size_t index = 0; index < (design.*member).size(); ++index) {
        if ((design.*member).at(index) != (given.*member).at(index)) {
            (undone.emplace_back(design).*member).at(index) = (given.*member).at(index);
        }
    }
}

} // namespace

DesignSpace::DesignSpace(const System& given, const Platform& platform,
                         std::span<const Protocol* const> its_protocols, const Constraints& constraints)
    : system(given), protocols(its_protocols), units(units_of(given, constraints)),
      unit_of(given.tasks.size()), groups(resource_groups(given)), users(groups.locks),
      kept_priorities_(constraints.kept_priorities) {
    system.platform = platform;
    std::vector<ClusterId> stated;
    for (std::size_t index = 0; index < units.size(); ++index) {
        stated.push_back(given.tasks[units[index].tasks.front()].cluster);
        for (const TaskId task : units[index].tasks) {
            unit_of[task] = index;
            for (const Section& section : sections_of(given.tasks[task])) {
                std::vector<std::size_t>& taking = users[groups.lock_of[section.first_resource()]];
                taking.insert(taking.end(), taking.empty() || taking.back() != index ? 1 : 0, index);
            }
        }
    }
    for (Resource& resource : system.resources) {
        resource.host = resource.host.index() < platform.all_processors() ? resource.host : ProcessorId{};
    }
    const auto own = std::ranges::find(protocols, given.protocol, &Protocol::name);
    given_ = with_clusters({own != protocols.end() ? static_cast<std::size_t>(own - protocols.begin()) : 0,
                            {},
                            stated_levels(given),
                            PerLock<ProcessorId>(groups.locks),
                            PerLock<std::optional<Wait>>(groups.locks)},
                           stated);
    for (const TaskId task : given_.levels.ids()) {
        if (!given.tasks[task].is_background() && !kept_priorities_.contains(task)) {
            rankable.push_back(task);
        }
    }
}

Design DesignSpace::with_clusters(Design design, std::span<const ClusterId> wanted) const {
    design.clusters = legal_placement(system, units, wanted, system.platform.clusters());
    return design;
}

bool DesignSpace::keeps_constraints(const Design& design) const {
    for (std::size_t index = 0; index < units.size(); ++index) {
        const ClusterId cluster = design.clusters[index];
        if ((units[index].pinned && units[index].pinned != cluster) ||
            std::ranges::any_of(units[index].rivals,
                                [&](std::size_t rival) { return design.clusters[rival] == cluster; })) {
            return false;
        }
    }
    return true;
}

void DesignSpace::tidy(Design& design) const {
    design.hosts = chooses_hosts(design) ? design.hosts : given_.hosts;
    design.waits = chooses_waits(design) ? design.waits : given_.waits;
}

/// A task keeps its number unless one that is put above it needs the room. The lower ones give way first.
bool DesignSpace::number_priorities(const Design& design, System& numbered) const {
    std::map<double, std::vector<TaskId>> by_level;
    for (const TaskId task : design.levels.ids()) {
        Task& stated = numbered.tasks[task];
        if (system.scheduler != Scheduler::FixedPriority) {
            stated.priority.reset();
        }
        if (!stated.is_background() || stated.priority) {
            by_level[design.levels[task]].push_back(task);
        }
    }
    const auto is_kept = [&](const std::vector<TaskId>& tasks) {
        return std::ranges::any_of(tasks, [&](TaskId task) { return kept_priorities_.contains(task); });
    };
    std::vector<std::int64_t> numbers;
    for (const auto& [level, tasks] : by_level) {
        const auto own = static_cast<std::int64_t>(std::floor(level));
        numbers.push_back(numbers.empty() || is_kept(tasks) ? own : std::max(own, numbers.back() + 1));
    }
    std::int64_t below = std::numeric_limits<std::int64_t>::max();
    for (const auto& [level, tasks] : by_level | std::views::reverse) {
        if (numbers.back() >= below && is_kept(tasks)) {
            return false;
        }
        below = std::min(numbers.back(), below - 1);
        numbers.pop_back();
        for (const TaskId task : tasks) {
            numbered.tasks[task].priority = below;
        }
    }
    numbered.scheduler = Scheduler::FixedPriority;
    const auto is_background = [&](TaskId task) { return system.tasks[task].is_background(); };
    bool is_past_background = false;
    for (const auto& [level, tasks] : by_level) {
        is_past_background = is_past_background || std::ranges::any_of(tasks, is_background);
        if (is_past_background && !std::ranges::all_of(tasks, is_background)) {
            return false;
        }
    }
    return true;
}

std::optional<System> DesignSpace::system_of(const Design& design) const {
    System designed = system;
    designed.protocol = protocols[design.protocol]->name;
    for (const TaskId task : unit_of.ids()) {
        designed.tasks[task].cluster = design.clusters[unit_of[task]];
    }
    for (const ResourceId id : groups.lock_of.ids()) {
        Resource& resource = designed.resources[id];
        const LockId group = groups.lock_of[id];
        resource.host = design.hosts[group] ? design.hosts[group] : resource.host;
        resource.wait = design.waits[group] ? design.waits[group] : resource.wait;
    }
    if (design.levels != given_.levels && !number_priorities(design, designed)) {
        return std::nullopt;
    }
    return designed;
}

std::vector<Design> DesignSpace::with_one_change_less(const Design& design) const {
    std::vector<Design> undone;
    if (design.protocol != given_.protocol && !system.protocol.empty()) {
        undone.emplace_back(design).protocol = given_.protocol;
        tidy(undone.back());
    }
    add_each_undone(design, &Design::clusters, given_, undone);
    add_each_undone(design, &Design::levels, given_, undone);
    add_each_undone(design, &Design::hosts, given_, undone);
    add_each_undone(design, &Design::waits, given_, undone);
    return undone;
}

std::int64_t DesignSpace::changes_in(const Design& design, const System& designed) const {
    std::int64_t changes = 0;
    const auto count = [&](bool differs) { changes += differs ? 1 : 0; };
    count(designed.protocol != system.protocol && !system.protocol.empty());
    count(designed.scheduler != system.scheduler);
    for (const TaskId task : system.tasks.ids()) {
        count(designed.tasks[task].cluster != system.tasks[task].cluster);
        count(designed.scheduler == system.scheduler
                  ? designed.tasks[task].priority != system.tasks[task].priority
                  : design.levels[task] != given_.levels[task]);
    }
    for (const ResourceId resource : system.resources.ids()) {
        count(designed.resources[resource].host != system.resources[resource].host);
        count(designed.resources[resource].wait != system.resources[resource].wait);
    }
    return changes;
}

} // namespace rtlock::tuning
