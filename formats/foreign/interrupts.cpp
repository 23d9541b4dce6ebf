#include "formats/foreign/interrupts.hpp"

#include <algorithm>

namespace rtlock {

void let_interrupts_preempt(Importer& importer, const PerTask<bool>& is_interrupt) {
    PerTask<Task>& tasks = importer.system.tasks;
    std::set<ClusterId> interrupted;
    std::map<ClusterId, std::optional<std::int64_t>> thresholds;
    for (const TaskId id : tasks.ids()) {
        if (is_interrupt[id]) {
            interrupted.insert(tasks[id].cluster);
        } else if (!tasks[id].is_preemptive()) {
            auto& threshold = thresholds.try_emplace(tasks[id].cluster, tasks[id].priority).first->second;
            threshold = std::min(threshold, tasks[id].priority);
        }
    }
    for (Task& task : tasks) {
        if (task.preemption != Preemption::Never || !interrupted.contains(task.cluster)) {
            continue;
        }
        task.preemption = Preemption::Cooperative;
        for (const TaskId other : tasks.ids()) {
            if (!is_interrupt[other] && tasks[other].cluster == task.cluster &&
                tasks[other].priority < thresholds[task.cluster]) {
                importer.cannot_model("a task that interrupts can preempt and a higher task cannot");
            }
        }
    }
}

} // namespace rtlock
