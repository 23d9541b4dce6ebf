#include "analysis/context.hpp"

namespace rtlock::analysis {

AnalysisContext::AnalysisContext(const Instance& analysed)
    : instance(analysed), system(analysed.system), sections(analysed.sections), groups(analysed.groups()),
      priorities(analysed.priorities) {
    responses.reserve(system.tasks.size());
    for (const Task& task : system.tasks) {
        responses.push_back(task.deadline);
        clusters_in_use = std::max<std::int64_t>(clusters_in_use, task.cluster.index() + 1);
    }
}

void AnalysisContext::assume_deadlines() {
    for (const TaskId task : tasks()) {
        responses[task] = system.tasks[task].deadline;
    }
}

Time AnalysisContext::longest_section() const {
    Time longest;
    for (const auto& of_task : sections) {
        for (const Section& section : of_task) {
            longest = std::max(longest, section.length);
        }
    }
    return longest;
}

bool AnalysisContext::may_block_release(TaskId under_analysis, TaskId other) const {
    if (under_analysis == other || cluster(under_analysis) != cluster(other)) {
        return false;
    }
    if (!has_processor_each.empty() && has_processor_each[cluster(other)]) {
        return false;
    }
    if (priorities.is_fixed() || system.tasks[other].is_background()) {
        return priorities.may_outrank(under_analysis, other);
    }
    // A job that becomes pending only when its predecessor completes can outrank any job released meanwhile.
    return priorities.level(other) >=
               priorities.level(under_analysis) - system.tasks[under_analysis].jitter.ns() ||
           responses[under_analysis] > system.tasks[under_analysis].period;
}

} // namespace rtlock::analysis
