#include "sim/search/neighbourhood.hpp"

#include "workloads/resources/nesting.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

void keep_each_once(std::vector<TaskId>& tasks) {
    std::ranges::sort(tasks);
    tasks.erase(std::ranges::unique(tasks).begin(), tasks.end());
}

} // namespace

TaskIndex::TaskIndex(const Instance& indexed)
    : instance(indexed), layouts(layouts_of(indexed)), members(indexed.platform.clusters()),
      periodic(members.size()), users(indexed.groups().locks) {
    for (const TaskId task : instance.tasks.ids()) {
        all.push_back(task);
        members[instance.tasks[task].cluster].push_back(task);
        if (instance.tasks[task].is_sporadic()) {
            periodic[instance.tasks[task].cluster].push_back(task);
        }
        if (!instance.sections[task].empty()) {
            all_users.push_back(task);
        }
        for (const Section& section : instance.sections[task]) {
            std::vector<TaskId>& of_group = users[instance.groups().lock_of[section.first_resource()]];
            if (of_group.empty() || of_group.back() != task) {
                of_group.push_back(task);
            }
        }
    }
}

Neighbourhood::Neighbourhood(const TaskIndex& index, TaskId under_analysis, bool coupled)
    : index_(index), groups_(index.instance.groups()), under_analysis_(under_analysis), coupled_(coupled),
      used_locally_(groups_.locks), tasks_(local().begin(), local().end()) {
    const auto add_users_of_new_groups = [&](TaskId task, std::vector<TaskId>& tasks) {
        for (const Section& section : instance().sections[task]) {
            if (const LockId group = group_of(section.first_resource()); !used_locally_[group]) {
                used_locally_[group] = true;
                tasks.insert(tasks.end(), users(group).begin(), users(group).end());
            }
        }
    };
    std::vector<TaskId> nearest{under_analysis};
    add_users_of_new_groups(under_analysis, nearest);
    keep_each_once(nearest);
    for (const TaskId task : local()) {
        add_users_of_new_groups(task, tasks_);
    }
    tasks_.insert(tasks_.end(), nearest.begin(), nearest.end());
    keep_each_once(tasks_);

    weighted_ = tasks_;
    PerCluster<bool> listed(index.members.size());
    for (const TaskId task : nearest) {
        if (const ClusterId cluster = instance().tasks[task].cluster; !listed[cluster]) {
            listed[cluster] = true;
            weighted_.insert(weighted_.end(), members(cluster).begin(), members(cluster).end());
        }
    }
    keep_each_once(weighted_);
    // The nearest and the local tasks together get about half of the places.
    nearest.insert(nearest.end(), local().begin(), local().end());
    keep_each_once(nearest);
    for (std::size_t times = weighted_.size() / nearest.size(); times > 0; --times) {
        weighted_.insert(weighted_.end(), nearest.begin(), nearest.end());
    }
}

} // namespace rtlock::sim
