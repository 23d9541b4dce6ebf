#include "workloads/model/unmodelled.hpp"

#include "workloads/model/priority_rule.hpp"

#include <algorithm>

namespace rtlock {

PerTask<bool> affected_by_unmodelled(const System& system) {
    const Caveats& caveats = system.caveats;
    const PerTask<Task>& tasks = system.tasks;
    PerTask<bool> affected(tasks.size(), !caveats.unmodelled.empty() && !caveats.unmodelled_at);
    if (caveats.unmodelled.empty() || !caveats.unmodelled_at) {
        return affected;
    }
    // A protocol may tie any two locks together, or run sections on any processor.
    const bool spreads = !system.resources.empty();
    const PriorityRule priorities{system};
    for (const TaskId source : *caveats.unmodelled_at) {
        const ClusterId cluster = tasks[source].cluster;
        const bool reaches_higher =
            system.platform.overheads.any() || std::ranges::any_of(tasks, [&](const Task& task) {
                return task.cluster == cluster && !task.is_preemptive();
            });
        for (const TaskId task : tasks.ids()) {
            affected[task] =
                affected[task] || task == source || spreads ||
                (tasks[task].cluster == cluster && (reaches_higher || priorities.may_outrank(source, task)));
        }
    }
    return affected;
}

} // namespace rtlock
