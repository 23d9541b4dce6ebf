#include "sim/progress/stack_policy.hpp"

#include "workloads/resources/ceilings.hpp"

#include <algorithm>

namespace rtlock::sim {

StackPolicy::StackPolicy(const Instance& instance)
    : instance_(instance), priorities_(instance.priorities), ceilings_(instance.ceilings()),
      processors_(instance.platform.clusters()) {}

void StackPolicy::reset() {
    for (Processor& processor : processors_) {
        processor.held.clear();
        processor.pending.clear();
    }
}

void StackPolicy::describe(Fingerprint& fingerprint) const {
    for (const Processor& processor : processors_) {
        fingerprint.add(processor.held.size());
        for (const Holding& each : processor.held) {
            fingerprint.add(each.resource, each.holder);
        }
    }
}

void StackPolicy::holdings_changed(TaskId task, const Step& step) {
    Processor& processor = processor_of(task);
    for (const Claim& claim : step.locked()) {
        processor.held.push_back({claim.resource, task});
    }
    for (const Claim& claim : step.unlocked()) {
        std::erase_if(processor.held, [&](const Holding& each) { return each.resource == claim.resource; });
    }
    for (const TaskId other : processor.pending) {
        admit_or_hold_back(processor, other);
    }
}

void StackPolicy::arrived(TaskId task) {
    processor_of(task).pending.push_back(task);
    admit_or_hold_back(processor_of(task), task);
}

void StackPolicy::departed(TaskId task) {
    std::erase(processor_of(task).pending, task);
}

/// The job that locked last holds the resource with the highest ceiling, or it could not have started. Jobs
/// of lower priority than this holder do not run anyway, so they need not be held back.
void StackPolicy::admit_or_hold_back(const Processor& processor, TaskId task) {
    const TaskId holder = processor.held.empty() ? task : processor.held.back().holder;
    const bool held_back = std::pair{dispatcher().base_priority(task), priorities_.tie_break(task)} <
                               std::pair{dispatcher().base_priority(holder), priorities_.tie_break(holder)} &&
                           std::ranges::any_of(processor.held, [&](const Holding& each) {
                               return priorities_.key(ceilings_[each.resource]) <= priorities_.key(task);
                           });
    if (held_back) {
        jobs().hold_back(task, true);
        dispatcher().lend(task, holder);
    } else {
        dispatcher().lend(task, {});
        jobs().hold_back(task, false);
    }
}

} // namespace rtlock::sim
