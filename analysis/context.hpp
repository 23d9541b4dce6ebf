#pragma once

#include "analysis/counts.hpp"
#include "workloads/instance/instance.hpp"

#include <algorithm>

namespace rtlock::analysis {

/// An instance, and the response times that its bounds assume.
struct AnalysisContext {
    /// Takes every response time to be the deadline. `analysed` must outlive this.
    explicit AnalysisContext(const Instance& analysed);

    const Instance& instance;
    const System& system;
    const PerTask<std::vector<Section>>& sections;
    const LockMap& groups;
    const PriorityRule& priorities;
    PerTask<Time> responses; ///< Each may be `unbounded`.
    std::int64_t clusters_in_use = 0;

    /// The clusters in which each task has a processor to itself, so that no job is blocked at its release.
    /// Only `best` fills this in, since the bounds that go by other names keep their figures.
    PerCluster<bool> has_processor_each;

    void assume_deadlines();

    [[nodiscard]] std::int64_t processors() const { return system.platform.processors; }
    [[nodiscard]] std::int64_t cluster_size() const { return system.platform.cluster_size; }
    [[nodiscard]] ClusterId cluster(TaskId task) const { return system.tasks[task].cluster; }
    [[nodiscard]] IdRange<TaskId> tasks() const { return system.tasks.ids(); }
    [[nodiscard]] const Task& task(TaskId id) const { return system.tasks[id]; }
    [[nodiscard]] bool has(ModelFeature feature) const { return instance.features.has(feature); }
    [[nodiscard]] Time longest_section() const;
    [[nodiscard]] const Section& section(RequestName name) const { return sections[name.task][name.section]; }

    /// Whether `left` has at least the fixed priority or preemption level of `right`. False if it is none.
    [[nodiscard]] bool is_at_least(TaskId left, TaskId right) const {
        return left && priorities.key(left) <= priorities.key(right);
    }

    /// The processors of all clusters up to the last one that has a task.
    [[nodiscard]] std::int64_t processors_in_use() const { return clusters_in_use * cluster_size(); }

    /// θ in the thesis's equation 5.1: how many jobs of `other` can be pending while one of `under_analysis`
    /// is.
    [[nodiscard]] std::int64_t overlapping_jobs(TaskId under_analysis, TaskId other) const {
        return jobs_within(responses[under_analysis], other);
    }

    /// How many jobs of the task can be pending in a window of that length.
    [[nodiscard]] std::int64_t jobs_within(Time window, TaskId task) const {
        return window >= unbounded || responses[task] >= unbounded
                   ? unlimited
                   : system.tasks[task].arrivals().most_in(window + responses[task]);
    }

    /// Whether a job of `other` in the same cluster can be under way, at a lower priority, when a job of
    /// `under_analysis` becomes pending.
    [[nodiscard]] bool may_block_release(TaskId under_analysis, TaskId other) const;
};

} // namespace rtlock::analysis
