#include "formats/traces/derived_task.hpp"

#include <fmt/format.h>

namespace rtlock::derivation {
namespace {

bool has_policy(const DerivedTask& task, Policy policy) {
    return !task.is_background() && task.seen->policy == policy;
}

bool has_stated_priority(const DerivedTask& task) {
    return has_policy(task, Policy::Fifo) || has_policy(task, Policy::RoundRobin);
}

/// From 1: interrupts first, each task before those that it preempted, and else by period.
void rank_by_evidence(DerivedTasks& tasks) {
    std::vector<DerivedTask*> left;
    std::map<TaskId, std::int64_t> preemptors;
    for (DerivedTask& task : tasks) {
        if (!task.is_background() && !task.priority) {
            left.push_back(&task);
            for (const TaskId victim : task.seen->preempted) {
                ++preemptors[victim];
            }
        }
    }
    std::ranges::stable_sort(left, {}, [](const DerivedTask* task) {
        return std::tuple{!task->seen->is_interrupt, task->recurrence == Recurrence::Once,
                          task->rhythm.period};
    });
    for (std::int64_t next = 1; !left.empty(); ++next) {
        const auto first = std::ranges::min_element(
            left, {}, [&](const DerivedTask* task) { return preemptors[task->traced]; });
        (*first)->priority = next;
        for (const TaskId victim : (*first)->seen->preempted) {
            --preemptors[victim];
        }
        left.erase(first);
    }
}

} // namespace

void rank(DerivedTasks& tasks, Importer& importer) {
    const auto names_with = [&](Policy policy) {
        return names_where(tasks, [&](const DerivedTask& task) { return has_policy(task, policy); });
    };
    const auto all_are = [&](auto counts) {
        return std::ranges::all_of(
                   tasks, [&](const DerivedTask& task) { return task.is_background() || counts(task); }) &&
               !std::ranges::all_of(tasks, &DerivedTask::is_background);
    };
    if (all_are([](const DerivedTask& task) { return task.seen->policy == Policy::Deadline; })) {
        return importer.assume_lastingly("that no job overruns its budget under SCHED_DEADLINE");
    }
    if (all_are([](const DerivedTask& task) {
            return task.seen->policy == Policy::Unknown && task.seen->deadline;
        })) {
        return importer.assume_scheduler();
    }
    importer.system.scheduler = Scheduler::FixedPriority;
    std::map<std::pair<ClusterId, std::int64_t>, int> peers;
    for (DerivedTask& task : tasks) {
        if (has_stated_priority(task)) {
            task.priority = -task.seen->priority;
            importer.system.ties =
                ++peers[{task.cluster, *task.priority}] > 1 ? Ties::Fifo : importer.system.ties;
        } else if (has_policy(task, Policy::Deadline)) {
            task.priority = -100;
            importer.cannot_model("SCHED_DEADLINE beside other policies");
        }
    }
    rank_by_evidence(tasks);
    if (const std::string names = names_where(
            tasks,
            [&](const DerivedTask& task) {
                return has_policy(task, Policy::RoundRobin) && peers[{task.cluster, *task.priority}] > 1;
            });
        !names.empty()) {
        importer.cannot_model("time slices among " + names);
    }
    if (const std::string names = names_with(Policy::TimeSharing); !names.empty()) {
        importer.assume_lastingly("real-time priorities by period, in place of time-sharing, for " + names);
    }
    if (!names_with(Policy::Unknown).empty()) {
        importer.assume_lastingly(
            "full preemption, with priorities by who preempted whom and else by period");
    }
}

} // namespace rtlock::derivation
