#include "workloads/instance/features_in_use.hpp"

#include "workloads/model/priority_rule.hpp"
#include "workloads/resources/nesting.hpp"

#include <set>

namespace rtlock {

ModelFeatures features_of(const System& system) {
    ModelFeatures features;
    bool nests = false;
    for (const Task& task : system.tasks) {
        features.add(ModelFeature::Jitter, task.jitter != zero_time);
        features.add(ModelFeature::OneShot, task.recurrence == Recurrence::Once);
        features.add(ModelFeature::Background, task.is_background());
        features.add(ModelFeature::LeastTimes, task.body.bcet() != zero_time);
        features.add(ModelFeature::Suspension, task.body.suspensions() != 0);
        features.add(ModelFeature::SuspensionInSections, task.body.suspensions_in_sections() != 0);
        features.add(ModelFeature::NonPreemption, !task.is_preemptive());
        nests = nests || task.body.nests();
    }
    features.add(ModelFeature::FifoTies, system.ties == Ties::Fifo && has_equal_priorities(system));
    features.add(ModelFeature::SchedulerOverheads, system.platform.overheads.any());
    features.add(ModelFeature::OppositeOrders, nests && !find_nesting_cycle(system).empty());
    return features;
}

bool has_equal_priorities(const System& system) {
    const PriorityRule priorities{system};
    std::set<std::int64_t> levels;
    for (const TaskId task : system.tasks.ids()) {
        if (!system.tasks[task].is_background() && !levels.insert(priorities.level(task)).second) {
            return priorities.is_fixed();
        }
    }
    return false;
}

} // namespace rtlock
