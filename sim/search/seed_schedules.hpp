#pragma once

#include "base/random.hpp"
#include "sim/search/job_sequence.hpp"
#include "sim/search/neighbourhood.hpp"
#include "workloads/model/priority_rule.hpp"
#include "workloads/resources/nesting.hpp"
#include "workloads/resources/sections.hpp"

#include <memory>

namespace rtlock::sim {

/// Builds job sequences that are likely to block the task under analysis, as starts for a local search.
class SeedSchedules {
public:
    explicit SeedSchedules(const Instance& instance);

    /// The same, but only from the tasks of a neighbourhood, which must outlive the result.
    [[nodiscard]] SeedSchedules within(const Neighbourhood& near) const;
    [[nodiscard]] const TaskIndex& index() const { return *index_; }
    /// Null unless these are the result of `within`.
    [[nodiscard]] const Neighbourhood* neighbourhood() const { return near_; }
    [[nodiscard]] std::size_t tasks() const { return tasks_.size(); }
    TaskId some_task(Random& random) const { return random.pick(weighted_); }

    /// Requests of many tasks, lined up just before a request or the release of the task under analysis.
    JobSequence line_up(TaskId under_analysis, Random& random) const;

    /// A transitive blocking chain: it starts at a request of the task under analysis, and each request waits
    /// for the next along the nesting order.
    JobSequence chain(TaskId under_analysis, Random& random) const;

    /// Every task releases jobs as fast as it may, and they run in full.
    JobSequence crowd(TaskId under_analysis, Random& random) const;

    /// Sporadic releases and run lengths by chance: plain random simulation.
    JobSequence by_chance(TaskId under_analysis, Random& random) const;

    /// A job that reaches one of its sections at `time` if nothing delays it, and runs that section in full.
    /// It prefers long sections, and those in `group` if that is given.
    ListedJob aimed_job(TaskId task, LockId group, Time time, Random& random) const;

    /// The resource group of one of the task's sections, or none.
    LockId some_group(TaskId task, Random& random) const;

    [[nodiscard]] const BodyLayout& layout(TaskId task) const { return layouts_[task]; }

private:
    enum class Pace : std::uint8_t { BackToBack, Ticks, AsStated };

    ListedJob job_at_section(TaskId task, std::size_t section, Time time, Pace pace) const;
    std::vector<TaskId> queue_of(std::vector<TaskId> others, TaskId last, LockId group, Random& random) const;
    std::size_t choose_section(TaskId task, LockId group, bool longest, Random& random) const;
    [[nodiscard]] bool can_withhold(const Section& holder, const Section& waiter) const;
    [[nodiscard]] bool uses(TaskId task, LockId group) const;
    [[nodiscard]] Time window(TaskId under_analysis) const;

    const Instance& instance_;
    std::shared_ptr<const TaskIndex> index_;
    const PerTask<BodyLayout>& layouts_;
    const Neighbourhood* near_ = nullptr;
    std::span<const TaskId> tasks_;
    std::span<const TaskId> weighted_;
    const PerTask<std::vector<Section>>& sections_;
    const LockMap& groups_;
    const PerResource<std::vector<ResourceId>>& below_;
    const PriorityRule& priorities_;
};

} // namespace rtlock::sim
