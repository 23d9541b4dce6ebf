#include "formats/amalthea/processes.hpp"

#include <fmt/format.h>

namespace rtlock::amalthea {
namespace {

/// Older versions lack the ending "Stimulus".
std::string_view kind_of(Node stimulus) {
    const std::string_view type = type_of(stimulus);
    return type.substr(0, type.rfind("Stimulus"));
}

Node first_child(Node node, std::initializer_list<const char*> names) {
    const auto* const found =
        std::ranges::find_if(names, [&](const char* name) { return static_cast<bool>(node.child(name)); });
    return found != names.end() ? node.child(*found) : Node{};
}

bool read_periodic(const Model& model, Node stimulus, Task& task) {
    const Spread jitter = model.spread(first_child(stimulus, {"jitter", "stimulusDeviation"}));
    task.period = model.time(stimulus.child("recurrence"));
    task.jitter =
        model.rounded_up(stimulus, std::max(0.0L, jitter.most.value_or(0)) - std::min(0.0L, jitter.least));
    return jitter.most && task.period != zero_time && !stimulus.attribute("clock");
}

bool read_own(const Model& model, Node stimulus, Task& task) {
    const std::string_view kind = kind_of(stimulus);
    task.offset = model.time(first_child(stimulus, {"offset", "occurrence", "activation"}));
    if (kind == "Periodic") {
        return read_periodic(model, stimulus, task);
    }
    if (kind == "Single") {
        set_recurrence(task, Recurrence::Once);
        return true;
    }
    if (kind == "Sporadic" || kind == "RelativePeriodic") {
        task.period = model.rounded_up(
            stimulus, model.spread(first_child(stimulus, {"nextOccurrence", "stimulusDeviation"})).least);
    }
    return task.period != zero_time;
}

/// A task that another one triggers gets that one's period.
void read_from_sender(const Model& model, Node stimulus, Task& task) {
    for (int depth = 0; depth < 16 && kind_of(stimulus) == "InterProcess"; ++depth) {
        const std::vector<Node> senders = senders_of(model, stimulus);
        stimulus = senders.empty() ? Node{} : model.target(senders.front(), "stimuli", {"stimuli"});
    }
    read_own(model, stimulus, task);
}

} // namespace

std::vector<Node> senders_of(const Model& model, Node stimulus) {
    std::vector<Node> senders;
    for (const char* tag : {"tasks", "isrs"}) {
        for (const Node process : model.all(tag)) {
            std::vector<Node> items = elements_below(process);
            std::set<Node> called;
            for (std::size_t index = 0; index < items.size(); ++index) {
                const Node item = items[index];
                if (type_of(item).ends_with("RunnableCall")) {
                    if (const Node runnable = model.target(item, "runnable", {"runnables"});
                        called.insert(runnable).second) {
                        std::ranges::copy(elements_below(runnable), std::back_inserter(items));
                    }
                } else if ((type_of(item) == "InterProcessTrigger" ||
                            type_of(item) == "InterProcessActivation") &&
                           model.target(item, "stimulus", {"stimuli"}) == stimulus) {
                    senders.push_back(process);
                    break;
                }
            }
        }
    }
    return senders;
}

bool read_stimulus(const Model& model, Process& process, Task& task) {
    const std::vector<Node> stimuli = model.targets(process.node, "stimuli", {"stimuli"});
    if (stimuli.size() != 1) {
        process.unmodelled.insert(
            fmt::format("that {} has {} stimuli", process.quoted_name(), stimuli.size()));
    }
    if (stimuli.empty()) {
        return false;
    }
    const Node stimulus = stimuli.front();
    if (kind_of(stimulus) == "InterProcess") {
        process.unmodelled_timing.insert(fmt::format("that another task triggers {}", process.quoted_name()));
        read_from_sender(model, stimulus, task);
    } else if (!read_own(model, stimulus, task)) {
        process.unmodelled_timing.insert(
            fmt::format("the {} stimulus of {}", printable(kind_of(stimulus)), process.quoted_name()));
        task.period = std::max(task.period, model.time(stimulus.child("recurrence")));
    }
    return task.period != zero_time;
}

} // namespace rtlock::amalthea
