#include "formats/amalthea/activities.hpp"

#include "base/limits.hpp"
#include "workloads/model/covering.hpp"

#include <cmath>
#include <fmt/format.h>

namespace rtlock::amalthea {
namespace {

/// The tags under which the versions keep the items of a graph, a group or a branch.
bool holds_item(Node node) {
    constexpr std::array<std::string_view, 7> tags{
        "items", "calls", "graphEntries", "runnableItems", "runnableItem", "callGraph", "activityGraph"};
    return std::ranges::count(tags, node.name()) != 0;
}

bool takes_no_time(std::string_view type) {
    constexpr std::array<std::string_view, 8> types{
        "ModeLabelAccess",  "LocalModeLabelAssignment", "ClearEvent",          "CustomEventTrigger",
        "TerminateProcess", "SenderReceiverRead",       "SenderReceiverWrite", "ChannelSend"};
    return std::ranges::count(types, type) != 0;
}

/// One way through the items so far. Runs are rounded only when another step follows.
struct Path {
    std::vector<Step> steps;
    long double open_least = 0;
    long double open_most = 0;
    long double execution = 0;
    long double mean_execution = 0;
    std::vector<Claim> held;
};

class ActivityReader {
public:
    ActivityReader(ActivityContext& context, Process& process, const Affinity& cores)
        : context_(context), model_(context.model), process_(process), cores_(cores),
          preemption_(process.node.attribute("preemption").as_string()) {}

    Activity read() && {
        add_items(process_.node, 0);
        if (has_offloaded_) {
            cannot_model("work on a GPU that is not awaited");
        }
        release_all();
        close_run();
        while (!path_.steps.empty() && path_.steps.back().yields()) {
            path_.steps.pop_back();
        }
        activity_.steps = std::move(path_.steps);
        activity_.longest_path = model_.rounded_up(process_.node, path_.execution);
        activity_.mean_path = model_.rounded_up(process_.node, path_.mean_execution);
        return std::move(activity_);
    }

private:
    void cannot_model(std::string_view what) {
        process_.unmodelled.insert(fmt::format("{} in {}", what, process_.quoted_name()));
    }

    void close_run() {
        const Time most = model_.rounded_up(process_.node, std::exchange(path_.open_most, 0));
        append_run(
            path_.steps, most,
            std::min(most, model_.rounded_up(process_.node, std::floor(std::exchange(path_.open_least, 0)))));
    }

    void add_step(Step step) {
        close_run();
        path_.steps.push_back(std::move(step));
    }

    void run(long double least, long double most, long double mean) {
        path_.open_least += std::clamp(least, 0.0L, most);
        path_.open_most += most;
        path_.execution += most;
        path_.mean_execution += mean;
    }

    void lock(const Claim& claim) {
        path_.held.push_back(claim);
        add_step(Step::lock({claim}));
    }

    void unlock(Claim claim) {
        std::erase(path_.held, claim);
        add_step(Step::unlock({claim}));
    }

    void release_all() {
        while (!path_.held.empty()) {
            cannot_model("a semaphore that outlasts its branch or its job");
            unlock(path_.held.back());
        }
    }

    void yield() {
        if (preemption_ != "preemptive" && !preemption_.empty() && path_.held.empty() &&
            outer_held_.empty()) {
            close_run();
            path_.steps.insert(path_.steps.end(), path_.steps.empty() || path_.steps.back().yields() ? 0 : 1,
                               Step::yield());
        }
    }

    void add_items(Node container, std::size_t depth) {
        for (const Node item : container.children()) {
            if (!holds_item(item)) {
                continue;
            }
            if (depth > limits::depth || ++context_.items > limits::items) {
                model_.where(item).fail("a runnable calls itself, or the calls expand to too many items");
            }
            if (const Node policy = item.child("transmissionPolicy");
                model_.number(policy, "chunkProcessingTicks") +
                    model_.number(policy, "chunkProcessingInstructions") !=
                0) {
                cannot_model("the ticks for each chunk of an access");
            }
            add_item(item, depth + 1);
        }
    }

    void add_item(Node item, std::size_t depth) {
        const std::string_view type = type_of(item);
        if (type.empty() || type == "Group" || type == "CallSequence") {
            const bool is_unbroken = std::string_view{item.attribute("interruptible").as_string()} == "false";
            is_unbroken ? cannot_model("a group that cannot be interrupted") : void();
            add_items(item, depth);
        } else if (type.ends_with("RunnableCall")) {
            call(item, depth);
        } else if (type == "Ticks" || type == "ExecutionNeed" ||
                   type.find("Instructions") != std::string_view::npos) {
            add_work(item);
        } else if (type.ends_with("Switch") || type == "ProbabilityGroup") {
            add_branches(item, depth);
        } else if (type == "LabelAccess") {
            access_label(item);
        } else if (type == "SemaphoreAccess") {
            access_semaphore(item);
        } else if (type == "SchedulePoint") {
            yield();
        } else if (type == "InterProcessTrigger" || type == "InterProcessActivation") {
            trigger(item);
        } else if (type == "SetEvent") {
            activity_.set_events.merge(events_of(item));
        } else if (type == "WaitEvent") {
            wait(item);
        } else if (!takes_no_time(type) &&
                   (type != "ChannelReceive" || item.attribute("dataMustBeNew").as_bool())) {
            cannot_model("the " + printable(type));
            add_items(item, depth);
        }
    }

    /// A cooperative task can be preempted between its runnables.
    void call(Node item, std::size_t depth) {
        if (model_.number(item.child("counter"), "prescaler") > 1) {
            context_.importer.assume_lastingly("that a runnable with a counter is called by every job");
        }
        if (item.child("statistic")) {
            context_.importer.assume_lastingly(
                "that each call of a runnable is made once, whatever its statistic");
        }
        ++calls_;
        add_items(model_.target(item, "runnable", {"runnables"}), depth);
        if (--calls_ == 0 && preemption_ == "cooperative") {
            yield();
        }
    }

    /// The distribution that holds for the core's type.
    [[nodiscard]] Node work_on(Node item, const Core& core) const {
        Node work = item.child("default") ? item.child("default") : item.child("needs");
        for (const Node entry : item.children("extended")) {
            if (core.definition &&
                model_.target(entry, "key", {"definitions", "coreTypes"}) == core.definition) {
                work = entry.child("value");
            }
        }
        if (type_of(item) == "ExecutionNeed") {
            return work.child("value");
        }
        return type_of(item).starts_with("Instructions") ? item : work;
    }

    void add_work(Node item) {
        if (type_of(item) == "ExecutionNeed" && std::ranges::any_of(elements_below(item), [](Node each) {
                const std::string_view key = each.attribute("key").as_string("Instructions");
                return key != "Instructions" && std::string_view{each.name()} != "extended";
            })) {
            return cannot_model("a need for anything but instructions");
        }
        Spread slowest{std::numeric_limits<double>::max(), 0, 0};
        for (const std::uint32_t index : cores_) {
            const Core& core = context_.cores[index];
            const Node work = work_on(item, core);
            const Spread spread = model_.spread(work);
            if (core.hertz <= 0) {
                model_.where(core.node).fail(
                    fmt::format("the core {} has no frequency, so its ticks have no length",
                                in_quotes(name_of(core.node))));
            }
            if (spread.mean < 0 || spread.most.value_or(0) < 0) {
                model_.where(item).fail("the ticks are negative");
            }
            if (!spread.most || (!work && item.child("extended"))) {
                cannot_model(work ? "ticks without an upper bound" : "ticks for other types of core only");
            }
            const long double tick =
                1e9L / core.hertz / (type_of(item) == "Ticks" ? 1 : core.instructions_a_tick);
            slowest = {std::min(slowest.least, spread.least * tick),
                       std::max(slowest.mean, spread.mean * tick),
                       std::max(*slowest.most, spread.most.value_or(spread.mean) * tick)};
        }
        run(slowest.least, context_.importer.overrides().ticks == Ticks::Mean ? slowest.mean : *slowest.most,
            slowest.mean);
    }

    /// A switch without a default may take no branch.
    void add_branches(Node item, std::size_t depth) {
        close_run();
        Path before = std::exchange(path_, {});
        outer_held_.insert(outer_held_.end(), before.held.begin(), before.held.end());
        std::optional<Path> all;
        if (type_of(item).find("Probabil") == std::string_view::npos && !item.child("defaultEntry")) {
            all.emplace();
        }
        for (const Node entry : item.children()) {
            if (const std::string_view tag = entry.name();
                tag != "entries" && tag != "defaultEntry" && tag != "items") {
                continue;
            }
            add_items(entry, depth);
            release_all();
            close_run();
            Path branch = std::exchange(path_, {});
            if (all) {
                branch = {covering(all->steps, branch.steps),
                          0,
                          0,
                          std::max(all->execution, branch.execution),
                          std::max(all->mean_execution, branch.mean_execution),
                          {}};
            }
            all = std::move(branch);
        }
        outer_held_.resize(outer_held_.size() - before.held.size());
        path_ = std::move(before);
        const Path taken = std::move(all).value_or(Path{});
        for (const Step& step : taken.steps) {
            step.is_run() ? append_run(path_.steps, step.execution(), step.least_execution())
                          : path_.steps.push_back(step);
        }
        path_.execution += taken.execution;
        path_.mean_execution += taken.mean_execution;
    }

    void access_label(Node item) {
        const Node label = model_.target(item, "data", {"labels"});
        const bool reads = std::string_view{item.attribute("access").as_string()} == "read";
        (reads ? activity_.read_labels : activity_.written_labels).insert(label);
        if (!context_.locked_labels.contains(label)) {
            return;
        }
        const Node count = item.child("statistic").child("value");
        const long double accesses =
            std::max({1.0L, model_.number(count, "value"), model_.number(count, "max")});
        const long double length =
            std::ceil(accesses) *
            static_cast<long double>(context_.importer.overrides().label_access.value_or(zero_time).ns());
        const Claim claim{context_.importer.resource(model_.where(item), name_of(label)),
                          reads ? Access::Read : Access::Write};
        lock(claim);
        run(0, length, length);
        unlock(claim);
    }

    void access_semaphore(Node item) {
        const Node semaphore = model_.target(item, "semaphore", {"semaphores"});
        if (!semaphore) {
            model_.where(item).fail("the access names no semaphore");
        }
        const ResourceId resource = context_.importer.resource(model_.where(item), name_of(semaphore));
        const auto replicas =
            static_cast<std::uint32_t>(std::clamp(model_.number(semaphore, "maxValue"), 1.0L, 1e6L));
        context_.importer.system.resources[resource].replicas = replicas;
        activity_.semaphores.insert(semaphore);
        const std::string_view access = item.attribute("access").as_string();
        const auto held = std::ranges::find(path_.held, resource, &Claim::resource);
        if (access == "release") {
            return held != path_.held.end()
                       ? unlock(*held)
                       : cannot_model("the release of a semaphore that its branch has not taken");
        }
        if (held != path_.held.end() || std::ranges::count(outer_held_, resource, &Claim::resource) != 0) {
            return cannot_model("a request for a semaphore that is held already");
        }
        lock({resource, Access::Write, access == "exclusive" ? replicas : 1});
    }

    [[nodiscard]] std::set<Node> events_of(Node item) const {
        const std::vector<Node> events = model_.targets(item.child("eventMask"), "events", {"events"});
        return {events.begin(), events.end()};
    }

    /// The wait that follows takes as long as the triggered tasks work.
    void trigger(Node item) {
        const Node stimulus = model_.target(item, "stimulus", {"stimuli"});
        context_.items += context_.processes.size();
        for (const Process& each : is_triggered_ ? std::span<const Process>{} : context_.processes) {
            if (each.cores.empty() ||
                std::ranges::count(model_.targets(each.node, "stimuli", {"stimuli"}), stimulus) == 0) {
                continue;
            }
            Process other{each.node, each.is_interrupt, each.scheduler, each.cores};
            ActivityReader reader{context_, other, other.cores};
            reader.is_triggered_ = true;
            const Activity work = std::move(reader).read();
            awaited_ = checked_sum(awaited_.value_or(zero_time), work.longest_path);
            const bool is_cpu = context_.cores[*other.cores.begin()].is_cpu;
            has_offloaded_ = has_offloaded_ || !is_cpu;
            coming_events_.insert(work.set_events.begin(), work.set_events.end());
            if (is_cpu || !work.semaphores.empty()) {
                awaited_tasks_.push_back(other.quoted_name());
            }
            process_.unmodelled.merge(other.unmodelled);
        }
    }

    void wait(Node item) {
        if (!awaited_ || !std::ranges::includes(coming_events_, events_of(item))) {
            return cannot_model("the wait for an event");
        }
        has_offloaded_ = false;
        if (!awaited_tasks_.empty()) {
            process_.unmodelled_timing.insert(fmt::format("the wait for {} in {}",
                                                          listed_in_words(std::exchange(awaited_tasks_, {})),
                                                          process_.quoted_name()));
        }
        if (std::string_view{item.attribute("waitingBehaviour").as_string()} == "active") {
            context_.importer.assume_lastingly("that a task suspends while it waits for an event, even where "
                                               "the model has it wait actively");
        }
        add_step(Step::suspend(*std::exchange(awaited_, std::nullopt)));
    }

    ActivityContext& context_;
    const Model& model_;
    Process& process_;
    const Affinity& cores_;
    std::string_view preemption_;
    Activity activity_;
    Path path_;
    std::vector<Claim> outer_held_; ///< Around the branches that it is in.
    int calls_ = 0;
    bool is_triggered_ = false;
    std::optional<Time> awaited_;
    std::set<Node> coming_events_; ///< From the tasks that it has triggered.
    bool has_offloaded_ = false;
    std::vector<std::string> awaited_tasks_; ///< Those whose response is more than their work.
};

} // namespace

Activity activity_of(ActivityContext& context, Process& process, const Affinity& cores) {
    return ActivityReader{context, process, cores}.read();
}

} // namespace rtlock::amalthea
