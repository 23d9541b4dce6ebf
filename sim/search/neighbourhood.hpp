#pragma once

#include "sim/search/job_sequence.hpp"

#include <span>

namespace rtlock::sim {

/// What all searches of one instance look up: who shares a cluster, and who a resource group.
struct TaskIndex {
    explicit TaskIndex(const Instance& indexed);

    const Instance& instance;
    PerTask<BodyLayout> layouts;
    PerCluster<std::vector<TaskId>> members;
    PerCluster<std::vector<TaskId>> periodic;
    PerLock<std::vector<TaskId>> users; ///< Of each resource group.
    std::vector<TaskId> all_users;
    std::vector<TaskId> all;
};

/// The tasks that can delay the task under analysis. A search looks at no others, so its schedules do not
/// grow with the system.
class Neighbourhood {
public:
    /// With `coupled`, all resources count as one group, as they do for the protocol.
    Neighbourhood(const TaskIndex& index, TaskId under_analysis, bool coupled);

    [[nodiscard]] const Instance& instance() const { return index_.instance; }
    [[nodiscard]] const BodyLayout& layout(TaskId task) const { return index_.layouts[task]; }
    [[nodiscard]] TaskId under_analysis() const { return under_analysis_; }
    [[nodiscard]] ClusterId home() const { return instance().tasks[under_analysis_].cluster; }
    [[nodiscard]] std::span<const TaskId> members(ClusterId cluster) const { return index_.members[cluster]; }
    /// The tasks of its cluster, with itself.
    [[nodiscard]] std::span<const TaskId> local() const { return members(home()); }
    /// Those of them that have a period.
    [[nodiscard]] std::span<const TaskId> periodic() const { return index_.periodic[home()]; }
    [[nodiscard]] bool is_local(TaskId task) const { return instance().tasks[task].cluster == home(); }

    [[nodiscard]] LockId group_of(ResourceId resource) const {
        return coupled_ ? LockId{0} : groups_.lock_of[resource];
    }
    [[nodiscard]] const Section& section(RequestName request) const {
        return instance().sections[request.task][request.section];
    }
    [[nodiscard]] LockId group_of(RequestName request) const {
        return group_of(section(request).first_resource());
    }
    [[nodiscard]] std::span<const TaskId> users(LockId group) const {
        return coupled_ ? index_.all_users : index_.users[group];
    }
    /// Some local task uses the group.
    [[nodiscard]] bool is_used_locally(LockId group) const { return used_locally_[group]; }

    /// The local tasks and the other users of their groups, in file order.
    [[nodiscard]] const std::vector<TaskId>& tasks() const { return tasks_; }

    /// Those, and the tasks that can preempt one that shares a group with the task under analysis. The nearer
    /// a task is, the more often it is listed.
    [[nodiscard]] const std::vector<TaskId>& weighted() const { return weighted_; }

private:
    const TaskIndex& index_;
    const LockMap& groups_;
    TaskId under_analysis_;
    bool coupled_;
    PerLock<bool> used_locally_;
    std::vector<TaskId> tasks_;
    std::vector<TaskId> weighted_;
};

} // namespace rtlock::sim
