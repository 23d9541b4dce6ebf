#include "workloads/model/priority_rule.hpp"

#include <algorithm>
#include <map>

namespace rtlock {
namespace {

/// Erickson, Anderson and Ward's G-FL priority point, d − (c − 1)/c × wcet, rounded up to a nanosecond.
Time fair_lateness_point(const Task& task, std::int64_t processors) {
    const WideInt share = WideInt{task.wcet().ns()} * (processors - 1) / processors;
    return task.deadline - Time{static_cast<std::int64_t>(share)};
}

std::int64_t level_of(const System& system, TaskId id) {
    const Task& task = system.tasks[id];
    switch (system.scheduler) {
    case Scheduler::FixedPriority:
        return task.priority.value_or(id.index());
    case Scheduler::RateMonotonic:
        return task.period.ns();
    case Scheduler::Edf:
    case Scheduler::DeadlineMonotonic:
        return task.deadline.ns();
    case Scheduler::FairLateness:
        return fair_lateness_point(task, system.platform.cluster_size).ns();
    case Scheduler::Fifo:
        break;
    }
    return 0;
}

} // namespace

PriorityRule::PriorityRule(const System& system)
    : fixed_(system.scheduler == Scheduler::FixedPriority || system.scheduler == Scheduler::RateMonotonic ||
             system.scheduler == Scheduler::DeadlineMonotonic) {
    tasks_.reserve(system.tasks.size());
    std::vector<TaskId> order;
    order.reserve(system.tasks.size());
    for (const TaskId task : system.tasks.ids()) {
        const std::int64_t level =
            system.tasks[task].is_background() ? background_level : level_of(system, task);
        tasks_.push_back({level, level, !fixed_, 0, task.index(), task, task});
        order.push_back(task);
    }
    std::ranges::sort(order, {}, [&](TaskId task) { return key(task); });
    rank_tasks(order, fixed_ && system.ties == Ties::Fifo);
    set_thresholds(system, order);
    if (!fixed_ && system.ties != Ties::FileOrder) {
        // If two jobs have the same absolute deadline, the one with the longer relative deadline was released
        // earlier.
        std::ranges::stable_sort(order, std::greater{}, [&](TaskId task) { return level(task); });
        for (std::uint32_t place = 0; place < order.size(); ++place) {
            tasks_[order[place]].tie_break = place;
        }
    }
}

/// Each level that several tasks share in order of arrival gets a range of priorities, one for each release
/// time.
void PriorityRule::rank_tasks(const std::vector<TaskId>& order, bool has_fifo_levels) {
    std::int64_t shared_levels = 0;
    for (std::uint32_t place = 0; place < order.size(); ++place) {
        OfTask& task = tasks_[order[place]];
        task.rank = place;
        if (has_fifo_levels && place != 0 && task.level != background_level &&
            task.level == level(order[place - 1])) {
            OfTask& before = tasks_[order[place - 1]];
            shared_levels += std::exchange(before.goes_by_release, true) ? 0 : 1;
            task.goes_by_release = true;
            task.rank = before.rank;
            task.first_peer = before.first_peer;
        }
    }
    latest_release_ = shared_levels != 0 ? 2 * longest_time / shared_levels : never;
    std::int64_t next = spacing;
    for (const TaskId id : fixed_ ? std::span{order} : std::span<const TaskId>{}) {
        OfTask& task = tasks_[id];
        task.first_priority = task.first_peer == id ? next : tasks_[task.first_peer].first_priority;
        if (task.first_peer == id) {
            next += spacing + (task.goes_by_release ? latest_release_.ns() : 0);
        }
    }
}

/// The cooperative tasks of a cluster are an OSEK task group, with the highest of them as its ceiling.
void PriorityRule::set_thresholds(const System& system, const std::vector<TaskId>& order) {
    std::map<ClusterId, TaskId> highest;
    for (const TaskId id : order) {
        if (const Task& task = system.tasks[id]; !task.is_preemptive()) {
            tasks_[id].threshold = fixed_ && task.preemption == Preemption::Cooperative
                                       ? highest.try_emplace(task.cluster, id).first->second
                                       : TaskId{};
        }
    }
}

} // namespace rtlock
