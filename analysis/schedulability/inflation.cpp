#include "analysis/schedulability/inflation.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

bool may_end_empty(const Task& task) {
    if (const ShortForm* form = task.body.short_form()) {
        // A short-form job may run any of its sections last, with no execution after it.
        return std::ranges::count(form->requests, zero_time, &ShortRequest::length) != 0;
    }
    bool ends_empty = false;
    bool has_suspended = false; // a job that wakes needs a processor for any further step
    for (const Step& step : task.body.steps()) {
        ends_empty = step.match([](const RunStep& run) { return run.length == zero_time; },
                                [](const LockStep&) { return true; },
                                [&](const UnlockStep&) { return ends_empty || has_suspended; },
                                [&](const SuspendStep&) { return ends_empty || has_suspended; },
                                [&](const YieldStep&) { return ends_empty || has_suspended; });
        has_suspended = step.suspends();
    }
    return ends_empty;
}

Sporadic sporadic_for(const AnalysisContext& context, const BlockingTerms& blocking, TaskId id, Costs costs) {
    const Task& task = context.system.tasks[id];
    const Time execution = costs == Costs::OnFastest ? context.instance.execution_on_fastest(id)
                                                     : context.instance.longest_execution(id);
    Sporadic sporadic{execution + last_tick(task) + blocking.total(id), task.period, task.deadline,
                      context.priorities.level(id), id};
    if (costs == Costs::Split) {
        const Time hosted = context.instance.hosted_execution(id);
        sporadic.own_delay = hosted + blocking.total(id) - blocking.part(id, Cause::BusyWait);
        sporadic.cost -= sporadic.own_delay;
        sporadic.suspends = blocking.suspends(id);
    }
    return sporadic;
}

} // namespace

Time last_tick(const Task& task) {
    return may_end_empty(task) ? one_tick : zero_time;
}

PerCluster<Cluster> inflated_clusters(const AnalysisContext& context, const BlockingTerms& blocking,
                                      Costs costs) {
    const Platform& platform = context.system.platform;
    PerCluster<Cluster> clusters(platform.clusters(),
                                 {context.cluster_size(), context.priorities.is_fixed(), {}});
    if (!platform.speeds.empty()) {
        for (const ClusterId cluster : clusters.ids()) {
            clusters[cluster].speeds = platform.speeds_of(cluster);
        }
    }
    for (const TaskId id : context.tasks()) {
        clusters[context.cluster(id)].tasks.push_back(sporadic_for(context, blocking, id, costs));
    }
    return clusters;
}

} // namespace rtlock::analysis
