#include "base/limits.hpp"
#include "formats/amalthea/processes.hpp"

#include <cmath>
#include <fmt/format.h>

namespace rtlock::amalthea {
namespace {

/// Up to version 0.8, a core has a quartz and a prescaler.
Core old_core(const Model& model, Node node) {
    Core core{node, model.target(node, "coreType", {"coreTypes"})};
    const Node prescaler = node.child("prescaler");
    const Node quartz = model.target(prescaler, "quartz", {"quartzes"});
    core.hertz = (quartz.child("frequency") ? model.quantity(quartz.child("frequency"))
                                            : model.number(quartz, "frequency")) *
                 model.number(prescaler, "clockRatio");
    if (const long double rate = model.number(core.definition, "instructionsPerCycle"); rate > 0) {
        core.instructions_a_tick = rate;
    }
    return core;
}

Core processing_unit(const Model& model, Node node) {
    Core core{node, model.target(node, "definition", {"definitions"})};
    const std::string_view kind = core.definition.attribute("puType").as_string();
    core.is_cpu = kind != "GPU" && kind != "Accelerator";
    core.hertz = model.quantity(model.target(node, "frequencyDomain", {"domains"}).child("defaultValue"));
    for (const Node feature : model.targets(core.definition, "features", {"features"})) {
        if (name_of(feature.parent()) == "Instructions" && model.number(feature, "value") > 0) {
            core.instructions_a_tick = model.number(feature, "value");
        }
    }
    return core;
}

Affinity cores_in(const Model& model, Node node, std::initializer_list<const char*> features,
                  std::span<const Core> cores) {
    Affinity found;
    for (const char* feature : features) {
        for (const Node target : model.targets(node, feature, {"modules", "cores"})) {
            if (const auto core = std::ranges::find(cores, target, &Core::node); core != cores.end()) {
                found.insert(static_cast<std::uint32_t>(core - cores.begin()));
            }
        }
    }
    return found;
}

/// An attribute, a custom property, or from version 2.0 a scheduling parameter.
std::optional<std::int64_t> parameter_of(const Model& model, Node node, const std::string& name) {
    const auto whole = [&](Node holder, const char* attribute) {
        return static_cast<std::int64_t>(std::clamp(model.number(holder, attribute), -1e9L, 1e9L));
    };
    for (const Node holder : {node, node.child("schedulingParameters")}) {
        if (holder.attribute(name.c_str())) {
            return whole(holder, name.c_str());
        }
    }
    for (const Node entry : node.children()) {
        const std::string_view key =
            entry.attribute("key").as_string(entry.child("key").attribute("href").as_string());
        if (const std::string_view own = key.substr(key.find('#') + 1);
            own.substr(0, own.find('?')) == name) {
            return whole(entry.child("value") ? entry.child("value") : entry, "value");
        }
    }
    return std::nullopt;
}

void read_parameters(const Model& model, Node node, Process& process) {
    if (const auto priority = parameter_of(model, node, "priority")) {
        process.priority = priority;
    }
    process.group = parameter_of(model, node, "osekTaskGroup")
                        .value_or(parameter_of(model, node, "taskGroup").value_or(process.group));
}

bool takes_time(const Model& model, Node node) {
    return std::ranges::any_of(elements_below(node), [&](Node each) {
        return model.number(each, "upperBound") != 0 ||
               (each.attribute("value") && !each.attribute("key") && model.number(each, "value") != 0);
    });
}

} // namespace

std::vector<Core> cores_of(const Model& model) {
    std::vector<Core> cores;
    for (const Node node : model.all("cores")) {
        if (std::string_view{node.parent().name()} == "microcontrollers") {
            cores.push_back(old_core(model, node));
        }
    }
    for (const Node node : model.all("modules")) {
        if (type_of(node) == "ProcessingUnit") {
            cores.push_back(processing_unit(model, node));
        }
    }
    if (std::ssize(cores) > limits::processors) {
        model.where(cores.back().node).fail(fmt::format("there are more than {} cores", limits::processors));
    }
    return cores;
}

std::vector<Process> processes_of(const Model& model, std::span<const Core> cores) {
    const std::initializer_list<std::string_view> schedulers{"taskSchedulers", "interruptControllers"};
    std::map<Node, Affinity> responsibilities;
    for (const char* tag : {"schedulerAllocation", "coreAllocation"}) {
        for (const Node allocation : model.all(tag)) {
            responsibilities[model.target(allocation, "scheduler", schedulers)].merge(
                cores_in(model, allocation, {"responsibility", "core"}, cores));
        }
    }
    std::vector<Process> processes;
    std::map<Node, std::size_t> places;
    for (const std::string_view tag : {"tasks", "isrs"}) {
        for (const Node node : model.all(tag)) {
            places[node] = processes.size();
            read_parameters(model, node, processes.emplace_back(Process{node, tag == "isrs"}));
        }
    }
    for (const auto& [tag, what, by] :
         {std::tuple{"taskAllocation", "task", "scheduler"}, {"isrAllocation", "isr", "controller"}}) {
        for (const Node allocation : model.all(tag)) {
            const auto place = places.find(model.target(allocation, what, {"tasks", "isrs"}));
            if (place == places.end()) {
                continue;
            }
            Process& process = processes[place->second];
            if (std::exchange(process.scheduler, model.target(allocation, by, schedulers))) {
                process.unmodelled.insert(fmt::format("that {} is allocated twice", process.quoted_name()));
            }
            const Affinity affinity = cores_in(model, allocation, {"affinity", "coreAffinity"}, cores);
            process.cores =
                affinity.empty() && process.scheduler ? responsibilities[process.scheduler] : affinity;
            read_parameters(model, allocation, process);
        }
    }
    return processes;
}

std::optional<Scheduler> scheduler_of(const Model& model, Node scheduler) {
    static const std::map<std::string, Scheduler, std::less<>> known{
        {"", Scheduler::FixedPriority},
        {"OSEK", Scheduler::FixedPriority},
        {"FixedPriorityPreemptive", Scheduler::FixedPriority},
        {"PriorityBased", Scheduler::FixedPriority},
        {"RateMonotonic", Scheduler::RateMonotonic},
        {"DeadlineMonotonic", Scheduler::DeadlineMonotonic},
        {"EarliestDeadlineFirst", Scheduler::Edf}};
    const Node definition = model.target(scheduler, "definition", {"schedulerDefinitions"});
    const auto found = known.find(definition ? name_of(definition)
                                             : std::string{type_of(scheduler.child("schedulingAlgorithm"))});
    return found != known.end() && !scheduler.child("parentAssociation") ? std::optional{found->second}
                                                                         : std::nullopt;
}

bool has_overhead(const Model& model, Node scheduler) {
    const Node system = scheduler.parent();
    const auto costs = [&](Node node) { return takes_time(model, node); };
    const auto items = scheduler.children("computationItems");
    return costs(scheduler.child("schedulingUnit")) || std::ranges::any_of(items, costs) ||
           ((system.attribute("overhead") || system.child("overhead")) &&
            std::ranges::any_of(model.all("osOverheads"), costs));
}

} // namespace rtlock::amalthea
