#pragma once

#include "base/lazy.hpp"
#include "workloads/instance/timing.hpp"
#include "workloads/model/features.hpp"
#include "workloads/model/job_trace.hpp"
#include "workloads/model/priority_rule.hpp"
#include "workloads/resources/sections.hpp"

#include <functional>
#include <memory>

namespace rtlock {

class Instance;

/// The CGLP's offline result.
struct ConcurrencyGroups {
    RequestGroups groups;
    std::vector<std::uint32_t> slots; ///< Of each group, from 0.
};

/// What a protocol asks of an Instance.
struct Preparation {
    std::optional<Time> overhead = std::nullopt; ///< Of each request.
    ExecutionSite site = ExecutionSite::Home;
    /// Completes the groups that the system states. When it is called, the rest of the instance is built.
    std::function<ConcurrencyGroups(const Instance&, ConcurrencyGroups stated)> complete_groups = {};
    LockWaits waits = LockWaits::GiveWay;
};

/// A partitioned system as one protocol sees it, with all that bounds and simulations derive from it. It
/// never changes, so threads may share it.
class Instance {
    std::shared_ptr<const System> given_;
    std::optional<Time> overhead_;
    Time switches_; ///< Added to each job.
    std::shared_ptr<const System> with_overhead_;
    PerTask<Timing> timing_;
    Lazy<LockMap> groups_;
    Lazy<PerResource<TaskId>> ceilings_;
    Lazy<PerResource<std::vector<ResourceId>>> nested_below_;
    Lazy<PerResource<ClusterId>> local_to_;

public:
    /// Throws TimeOverflow.
    explicit Instance(std::shared_ptr<const System> given, const Preparation& preparation = {});

    const System& system; ///< Its bodies include the protocol's overhead.
    const Platform& platform;
    const PerTask<Task>& tasks;
    const PerResource<Resource>& resources;
    const ProtocolOptions& options;
    const PerTask<std::vector<Section>>
        sections; ///< Each as long as on the slowest processor that may run it.
    const PriorityRule priorities;
    const ModelFeatures features;
    /// As in Preparation. Protocols that share an instance may differ in these, unless it has one of
    /// `features`.
    const ExecutionSite site;
    const LockWaits waits;
    const ConcurrencyGroups concurrency;

    [[nodiscard]] bool has_overhead() const { return overhead_.has_value(); }

    /// A lock for each resource group.
    [[nodiscard]] const LockMap& groups() const;

    /// Each resource's user with the highest priority or preemption level.
    [[nodiscard]] const PerResource<TaskId>& ceilings() const;
    /// As `resources_below` and `local_to` give them.
    [[nodiscard]] const PerResource<std::vector<ResourceId>>& nested_below() const;
    [[nodiscard]] const PerResource<ClusterId>& local_processors() const;

    /// The total time of these steps, each on the slowest processor that may run it.
    [[nodiscard]] Time duration_of(TaskId task, std::uint32_t first_step, std::uint32_t last_step) const;
    [[nodiscard]] Time longest_execution(TaskId task) const {
        return timing_.empty() ? tasks[task].wcet() : timing_[task].total;
    }
    [[nodiscard]] Time execution_on_fastest(TaskId task) const {
        return timing_.empty() ? tasks[task].wcet() : timing_[task].on_fastest;
    }
    [[nodiscard]] Time hosted_execution(TaskId task) const {
        return timing_.empty() ? zero_time : timing_[task].hosted;
    }

    /// The trace's listed jobs, with the protocol's overhead added so that they match `tasks`.
    [[nodiscard]] std::optional<std::vector<ListedJob>> listed_jobs(const JobTrace& trace) const;

    /// A system that reproduces this instance as it stands: overhead included, and concurrency groups stated.
    [[nodiscard]] System standalone_system() const;
};

} // namespace rtlock
