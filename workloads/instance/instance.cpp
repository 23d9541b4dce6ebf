#include "workloads/instance/instance.hpp"

#include "workloads/instance/features_in_use.hpp"
#include "workloads/instance/overhead.hpp"
#include "workloads/model/scaling.hpp"
#include "workloads/resources/ceilings.hpp"

namespace rtlock {
namespace {

/// Zero if the switches are stalls.
Time switches_a_job(const System& system, const Preparation& preparation) {
    const Platform& platform = system.platform;
    const bool are_two =
        platform.overheads.switches_in_wcet && preparation.waits != LockWaits::GiveWay &&
        preparation.site == ExecutionSite::Home && platform.cluster_size == 1 && platform.speeds.empty() &&
        std::ranges::all_of(system.tasks, [](const Task& task) { return task.body.suspensions() == 0; });
    return are_two ? checked_product(2, platform.overheads.context_switch) : zero_time;
}

std::shared_ptr<const System> with_overhead(const std::shared_ptr<const System>& given,
                                            std::optional<Time> overhead, Time switches) {
    if (!overhead && switches == zero_time) {
        return given;
    }
    auto system = std::make_shared<System>(*given);
    for (Task& task : system->tasks) {
        task.body =
            with_execution_added(overhead ? with_lock_overhead(task.body, *overhead) : task.body, switches);
    }
    // Or a witness would charge them twice.
    if (overhead) {
        system->options.overheads.clear();
    }
    if (switches != zero_time) {
        system->platform.overheads.context_switch = {};
    }
    return system;
}

PerTask<std::vector<Section>> timed_sections(const System& system, const PerTask<Timing>& timing) {
    if (timing.empty()) {
        return sections_of(system);
    }
    PerTask<std::vector<Section>> sections;
    for (const TaskId task : system.tasks.ids()) {
        sections.push_back(sections_of(system.tasks[task], timing[task].steps));
    }
    return sections;
}

ConcurrencyGroups groups_for(const Instance& instance, const Preparation& preparation) {
    ConcurrencyGroups stated{instance.options.cglp_groups, instance.options.cglp_slots};
    return preparation.complete_groups ? preparation.complete_groups(instance, std::move(stated)) : stated;
}

} // namespace

Instance::Instance(std::shared_ptr<const System> given, const Preparation& preparation)
    : given_(std::move(given)), overhead_(preparation.overhead),
      switches_(switches_a_job(*given_, preparation)),
      with_overhead_(with_overhead(given_, overhead_, switches_)),
      timing_(timing_of(*with_overhead_, preparation.site, preparation.waits)), system(*with_overhead_),
      platform(system.platform), tasks(system.tasks), resources(system.resources), options(system.options),
      sections(timed_sections(system, timing_)), priorities(system), features(features_of(system)),
      site(preparation.site), waits(preparation.waits), concurrency(groups_for(*this, preparation)) {}

const LockMap& Instance::groups() const {
    return groups_.get([&] { return resource_groups(system); });
}

const PerResource<TaskId>& Instance::ceilings() const {
    return ceilings_.get([&] { return highest_users(system, priorities); });
}

const PerResource<std::vector<ResourceId>>& Instance::nested_below() const {
    return nested_below_.get([&] { return resources_below(system); });
}

const PerResource<ClusterId>& Instance::local_processors() const {
    return local_to_.get([&] { return local_to(system); });
}

Time Instance::duration_of(TaskId task, std::uint32_t first_step, std::uint32_t last_step) const {
    Time sum;
    for (std::uint32_t index = first_step; index <= last_step; ++index) {
        sum += timing_.empty() ? tasks[task].body.steps()[index].execution() : timing_[task].steps[index];
    }
    return sum;
}

std::optional<std::vector<ListedJob>> Instance::listed_jobs(const JobTrace& trace) const {
    std::optional<std::vector<ListedJob>> jobs = trace.jobs;
    if (!jobs) {
        return jobs;
    }
    for (ListedJob& job : *jobs) {
        const Body& body = given_->tasks[job.task].body;
        if (overhead_) {
            job = with_lock_overhead(job, body, *overhead_);
        }
        if (switches_ != zero_time && !job.runs.empty()) {
            job.runs.insert(job.runs.begin(), body.steps().front().is_run() ? 0 : 1, zero_time);
            job.runs.front() += switches_;
        }
    }
    return jobs;
}

System Instance::standalone_system() const {
    System alone = system;
    alone.options.cglp_groups = concurrency.groups;
    alone.options.cglp_slots = concurrency.slots;
    return alone;
}

} // namespace rtlock
