#include "workloads/generators/task_set_generator.hpp"

#include "base/limits.hpp"
#include "workloads/model/system.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace rtlock {
namespace {

std::size_t rounded(double count) {
    return static_cast<std::size_t>(std::llround(count));
}

bool has_groups(const TaskSetGenerator& generator) {
    return generator.pattern == Pattern::Uniform || generator.pattern == Pattern::Asymmetric;
}

GroupRequests group_requests(const TaskSetGenerator& generator) {
    return {generator.groups != 0 ? generator.groups : generator.resources / generator.group_size,
            generator.group_size,
            generator.group_shape,
            generator.requests,
            generator.nested,
            generator.pattern == Pattern::Asymmetric,
            {generator.shortest_section, generator.longest_section},
            has_groups(generator) ? rounded(generator.sensitive_per_processor * generator.processors) : 0};
}

/// The fewest and the most tasks that a set can have.
std::pair<std::size_t, std::size_t> task_counts(const TaskSetGenerator& generator) {
    if (generator.utilizations != Utilizations::AddUntilFull) {
        const std::size_t tasks = rounded(generator.tasks.on(generator.processors));
        return {tasks, tasks};
    }
    const double total = generator.utilization.on(generator.processors);
    constexpr double doubt = 1e-9;
    return {rounded(std::ceil(total / generator.task_utilization.high - doubt)),
            rounded(total / generator.task_utilization.low) + 1};
}

std::string unmet_group_precondition(const TaskSetGenerator& generator, std::size_t tasks) {
    const GroupRequests requests = group_requests(generator);
    if (generator.groups == 0 && generator.resources % generator.group_size != 0) {
        return "the resources do not split into groups of that size";
    }
    if (requests.groups * requests.group_size + 3 > limits::resources) {
        return fmt::format("it has more than {} resources", limits::resources - 3);
    }
    if (requests.sensitive_tasks + requests.groups > tasks) {
        return "there are more groups than regular tasks";
    }
    return requests.sensitive_tasks + requests.least_regular_tasks() > tasks
               ? "a group's tasks make fewer requests than it has resources"
               : "";
}

std::vector<double> draw_utilizations(const TaskSetGenerator& generator, Random& random) {
    const double total = generator.utilization.on(generator.processors);
    if (generator.utilizations == Utilizations::AddUntilFull) {
        return add_until_full(total, generator.task_utilization, random);
    }
    const std::size_t tasks = task_counts(generator).first;
    std::vector<double> drawn;
    if (generator.utilizations == Utilizations::UUniFast) {
        drawn = uunifast_discard(tasks, total, random);
    }
    // Where UUniFast discards nearly everything, RandFixedSum draws from the same distribution.
    return drawn.empty() ? RandFixedSum{tasks, total}.draw(random) : drawn;
}

void add_replica_requests(System& system, const TaskSetGenerator& generator, Random& random) {
    name_resources(system, generator.resources);
    for (Resource& resource : system.resources) {
        resource.replicas = generator.replicas;
    }
    for (const TaskId id :
         IdRange<TaskId>{rounded(generator.issuing * static_cast<double>(system.tasks.size()))}) {
        std::vector<ShortRequest> requests(generator.requests);
        Time locked;
        for (ShortRequest& request : requests) {
            const ResourceId pool{random.below(generator.resources)};
            request.claims = {
                {pool, Access::Write,
                 static_cast<std::uint32_t>(random.between(generator.least_demand, generator.most_demand))}};
            request.length =
                whole_microseconds({generator.shortest_section, generator.longest_section}, random);
            locked += request.length;
        }
        set_short_form(system.tasks[id], std::max(system.tasks[id].wcet(), locked), requests);
    }
}

/// A body with nesting suspends before its first step, in one piece.
Body with_least_times_and_suspension(const Body& body, const TaskSetGenerator& generator, Time suspension) {
    const auto least_of = [&](Time most) {
        return Time{static_cast<std::int64_t>(generator.bcet * static_cast<double>(most.ns()))};
    };
    if (const ShortForm* form = body.short_form()) {
        return Body{
            ShortForm{form->wcet, form->requests, least_of(form->wcet), suspension, generator.suspensions}};
    }
    std::vector<Step> steps(suspension != zero_time ? 1 : 0, Step::suspend(suspension));
    for (const Step& step : body.steps()) {
        steps.push_back(step.is_run() ? Step::run(step.execution(), least_of(step.execution())) : step);
    }
    return steps;
}

/// These draw last, so that the same set can be compared with and without them.
void add_model_features(System& system, const TaskSetGenerator& generator, Random& random) {
    const auto up_to = [&](double share, Time whole) {
        constexpr std::int64_t steps = 1'000'000;
        const double drawn = static_cast<double>(random.between(0, steps)) / steps;
        return Time{
            static_cast<std::int64_t>(drawn * share * static_cast<double>(std::max(whole, zero_time).ns()))};
    };
    const std::size_t preemptive =
        system.tasks.size() - rounded(generator.non_preemptive * static_cast<double>(system.tasks.size()));
    for (const TaskId id : system.tasks.ids()) {
        Task& task = system.tasks[id];
        task.preemption = id.index() < preemptive ? Preemption::Anytime : Preemption::Never;
        task.jitter = up_to(generator.jitter, task.period);
        const Time suspension = up_to(generator.suspension, task.period - task.wcet());
        if (generator.bcet != 0 || suspension != zero_time) {
            task.body = with_least_times_and_suspension(task.body, generator, suspension);
        }
    }
}

} // namespace

System TaskSetGenerator::empty_system() const {
    System system;
    system.platform = {processors, cluster_size != 0 ? cluster_size : processors, {}};
    system.scheduler = scheduler;
    system.ties = ties;
    system.platform.overheads = {context_switch, release_overhead, migration};
    if (std::ranges::any_of(speeds, [](Speed speed) { return speed != Speed::Unit; })) {
        system.platform.speeds.resize(processors);
        for (std::size_t index = 0; index < processors; ++index) {
            system.platform.speeds[index] = speeds[index * speeds.size() / processors];
        }
    }
    return system;
}

std::string TaskSetGenerator::unmet_precondition() const {
    const auto [fewest, most] = task_counts(*this);
    if (cluster_size != 0 && processors % cluster_size != 0) {
        return "the processors do not split into clusters of that size";
    }
    if (!speeds.empty() && processors % speeds.size() != 0) {
        return "the processors do not split evenly among the speeds";
    }
    if (fewest == 0 || most > limits::tasks) {
        return fmt::format("it has no tasks, or can have more than {}", limits::tasks);
    }
    if (utilization.on(processors) > static_cast<double>(most)) {
        return "the utilization is above the number of tasks";
    }
    if (pattern != Pattern::None && pattern != Pattern::Cglp && shortest_section > longest_section) {
        return "the shortest section is above the longest";
    }
    if (pattern == Pattern::Replicas && (least_demand > most_demand || most_demand > replicas)) {
        return "the demands do not lie within the replicas";
    }
    if (pattern == Pattern::Cglp && depth > resources) {
        return "the depth is above the number of resources";
    }
    return has_groups(*this) ? unmet_group_precondition(*this, fewest) : "";
}

System TaskSetGenerator::draw(Random random) const {
    static const Periods sensitive_periods{"latency-sensitive"};
    System system = empty_system();
    const GroupRequests in_groups = group_requests(*this);
    const std::vector<double> shares = draw_utilizations(*this, random);
    system.tasks.reserve(shares.size());
    for (const double share : shares) {
        const bool is_sensitive = system.tasks.size() < in_groups.sensitive_tasks;
        add_plain_task(system, (is_sensitive ? sensitive_periods : periods).draw(random), share);
    }
    if (has_groups(*this)) {
        add_group_requests(system, in_groups, random);
    } else if (pattern == Pattern::Cglp) {
        add_cglp_requests(system, {issuing, lengths, resources, nested, mixed, depth}, random);
    } else if (pattern == Pattern::Replicas) {
        add_replica_requests(system, *this, random);
    }
    for (const ResourceId id :
         IdRange<ResourceId>{rounded(unscalable * static_cast<double>(system.resources.size()))}) {
        system.resources[id].scalable = false;
    }
    if (jitter != 0 || suspension != 0 || bcet != 0 || non_preemptive != 0) {
        add_model_features(system, *this, random);
    }
    return system;
}

} // namespace rtlock
