#include "base/limits.hpp"
#include "formats/foreign/interrupts.hpp"
#include "formats/mast/mast.hpp"
#include "formats/mast/servers.hpp"
#include "workloads/resources/locality.hpp"

#include <fmt/format.h>

namespace rtlock::mast {
namespace {

constexpr std::int64_t timer_priority = limits::priority;

bool is_activity(const Value& handler) {
    return handler.type() == "activity" || handler.type() == "system_timed_activity";
}

class MastReader {
public:
    MastReader(std::string_view text, const std::string& file, const Overrides& overrides)
        : model_(text, file, overrides), importer_(model_.importer), system_(importer_.system) {}

    SystemFile read() && {
        for (const Value& object : model_.objects) {
            if (object.key == "transaction") {
                read_transaction(object);
            }
        }
        place_tasks();
        add_timers();
        choose_scheduler();
        settle_unbounded_arrivals();
        PerTask<bool> is_interrupt;
        std::ranges::transform(activities_, std::back_inserter(is_interrupt),
                               [](const Activity& each) { return each.server.is_interrupt; });
        let_interrupts_preempt(importer_, is_interrupt);
        charge_switches();
        importer_.settle_platform();
        choose_protocol();
        for (const auto& [what, tasks] : unmodelled_) {
            // These only change when the tasks arrive. Anything else may change who delays whom.
            const bool is_local = what.starts_with("the chain") || what.starts_with("the unbounded");
            is_local ? importer_.cannot_model(what, tasks) : importer_.cannot_model(what);
        }
        SystemFile loaded = std::move(importer_).finish();
        loaded.priority_order = PriorityOrder::HighFirst;
        return loaded;
    }

private:
    struct Activity {
        Server server;
        bool is_timed = false;
        bool is_unbounded = false;
    };

    void read_transaction(const Value& transaction) {
        transaction.require_only({"type", "name", "external_events", "internal_events", "event_handlers"});
        const std::vector<Value>& handlers = transaction.list("event_handlers");
        const std::vector<Value>& events = transaction.list("external_events");
        const auto event_of = [&](const Value& handler) {
            return std::ranges::find(events, handler.word_of("input_event"),
                                     [](const Value& event) { return event.word_of("name"); });
        };
        const bool is_chain = !std::ranges::all_of(handlers, [&](const Value& handler) {
            return is_activity(handler) && event_of(handler) != events.end();
        });
        if (events.empty()) {
            transaction.where.fail("the transaction has no external event");
        }
        for (const Value& handler : handlers) {
            if (!is_activity(handler)) {
                continue;
            }
            Activity activity{server_named(model_, handler.required("activity_server")),
                              handler.type() != "activity"};
            if (is_chain) {
                activity.server.unmodelled.insert("the chain of activities in " +
                                                  in_quotes(name_of(transaction)));
            }
            if (activity.server.is_network) {
                unmodelled_["the network " + in_quotes(name_of(*activity.server.host))];
            } else {
                add_activity(transaction, handler,
                             event_of(handler) != events.end() ? *event_of(handler) : events.front(),
                             std::move(activity));
            }
        }
    }

    void add_deadlines(const Value& requirement, std::optional<Time>& deadline,
                       std::set<std::string>& unmodelled) {
        const std::string type = requirement.type();
        for (const Value& part : requirement.list("requirements_list")) {
            add_deadlines(part, deadline, unmodelled);
        }
        if (std::strtod(requirement.word_of("deadline").c_str(), nullptr) >= 1e99) {
            return; // MAST's way to say none
        }
        if (requirement.find("deadline") != nullptr) {
            deadline = std::min(deadline.value_or(never), model_.time(requirement, "deadline"));
            if (!type.starts_with("hard_")) {
                importer_.assume_lastingly("that soft deadlines are hard");
            }
        } else if (type != "composite") {
            unmodelled.insert("a requirement of the type " + in_quotes(type));
        }
    }

    /// In a chain, an activity without a deadline gets one of the others'.
    std::optional<Time> deadline_of(const Value& transaction, const Value& handler,
                                    std::set<std::string>& unmodelled) {
        std::optional<Time> own;
        std::optional<Time> any;
        for (const Value& event : transaction.list("internal_events")) {
            event.require_only({"type", "name", "event", "timing_requirements"});
            if (const Value* const requirement = event.find("timing_requirements")) {
                add_deadlines(
                    *requirement,
                    event.word_of("name") + event.word_of("event") == handler.word_of("output_event") ? own
                                                                                                      : any,
                    unmodelled);
            }
        }
        return own || unmodelled.empty() ? own : any;
    }

    void read_arrivals(Task& task, const Value& event, Activity& activity) {
        event.require_only({"type", "name", "period", "max_jitter", "phase", "avg_interarrival",
                            "distribution", "min_interarrival", "bound_interval", "max_arrivals"});
        const std::string type = event.type();
        constexpr std::array<std::string_view, 5> types{"periodic", "sporadic", "bursty", "singular",
                                                        "unbounded"};
        constexpr std::array<std::string_view, 5> period_keys{"period", "min_interarrival", "bound_interval",
                                                              "", "avg_interarrival"};
        task.period = task.deadline = model_.time(event, period_keys.at(event.where.locate([&] {
            return find_name("type of event", type, types);
        })));
        task.jitter = model_.time(event, "max_jitter");
        task.offset = model_.time(event, "phase");
        activity.is_unbounded = type == "unbounded" || (type == "sporadic" && task.period == zero_time);
        if (type == "singular" || (activity.is_unbounded && task.period == zero_time)) {
            set_recurrence(task, Recurrence::Once);
        } else if (task.period == zero_time) {
            event.where.fail("the event needs a period above zero");
        }
    }

    /// Each arrival of a burst is a task of its own.
    void add_activity(const Value& transaction, const Value& handler, const Value& event, Activity activity) {
        constexpr std::int64_t longest_burst = 64;
        std::set<std::string>& unmodelled = activity.server.unmodelled;
        const std::int64_t burst =
            event.find("max_arrivals") != nullptr ? whole_number(event.required("max_arrivals")) : 1;
        if (burst > longest_burst) {
            unmodelled.insert(fmt::format("a burst of more than {} arrivals in {}", longest_burst,
                                          in_quotes(name_of(transaction))));
        }
        Task task;
        read_arrivals(task, event, activity);
        task.body = body_of(model_, model_.named("operation", handler.required("activity_operation")),
                            activity.server.speed, unmodelled);
        task.body = task.wcet() == zero_time ? with_execution_added(task.body, one_tick) : task.body;
        task.preemption = activity.server.is_preemptive ? Preemption::Anytime : Preemption::Never;
        task.priority = activity.server.priority;
        const std::optional<Time> stated = deadline_of(transaction, handler, unmodelled);
        const std::optional<Time> deadline = stated ? stated : activity.server.edf_deadline;
        if (activity.server.edf_deadline &&
            (deadline != activity.server.edf_deadline || task.jitter != zero_time)) {
            unmodelled.insert(fmt::format("that EDF ranks {} by another deadline than it must meet",
                                          in_quotes(name_of(transaction))));
        }
        if (!deadline && !activity.is_unbounded && task.is_sporadic()) {
            importer_.assume_lastingly("that an activity without a deadline has its period as one");
        }
        task.deadline = deadline                ? std::max(*deadline, one_tick)
                        : activity.is_unbounded ? no_deadline
                                                : task.deadline;
        std::string name = name_of(transaction);
        if (transaction.list("event_handlers").size() > 1) {
            name += "/" + handler.required("activity_server").word;
            name += std::ranges::count(system_.tasks, name, &Task::name) != 0
                        ? "/" + handler.required("output_event").word
                        : "";
        }
        for (std::int64_t arrival = 1; arrival <= std::clamp<std::int64_t>(burst, 1, longest_burst);
             ++arrival) {
            add_task(handler.where, arrival == 1 ? name : fmt::format("{}/{}", name, arrival), task,
                     activity);
        }
    }

    void add_task(const SourceLine& where, const std::string& name, Task task, const Activity& activity) {
        steps_ += task.body.steps().size();
        if (steps_ > limits::items) {
            where.fail("the activities have too many steps");
        }
        Task& added = importer_.add_task(where, name, one_tick, one_tick, one_tick);
        task.name = added.name;
        added = std::move(task);
        for (const std::string& what : activity.server.unmodelled) {
            unmodelled_[what].emplace_back(activities_.size());
        }
        activities_.push_back(activity);
    }

    void place_tasks() {
        for (const Value& object : model_.objects) {
            if (object.key == "processing_resource" && !object.type().ends_with("network")) {
                processors_.push_back(&object);
            }
        }
        for (const TaskId task : activities_.ids()) {
            system_.tasks[task].cluster = ClusterId{static_cast<std::size_t>(
                std::ranges::find(processors_, activities_[task].server.host) - processors_.begin())};
        }
        system_.platform = {static_cast<std::uint32_t>(processors_.size()), 1, {}};
    }

    /// As in MAST, a timer's interrupts are tasks above all others, and a ticker wakes an activity up to a
    /// tick late.
    void add_timers() {
        const auto add_timer = [&](const Value& timer, const std::string& name, Task task,
                                   const Server& server) {
            if (const Time overhead = model_.time(timer, "worst_overhead", server.speed);
                overhead != zero_time) {
                set_short_form(task, overhead, {});
                task.deadline = task.is_sporadic() ? task.period + task.jitter : no_deadline;
                task.priority = timer_priority;
                task.preemption = Preemption::Anytime;
                add_task(timer.where, "timer of " + name, std::move(task),
                         {{.host = server.host, .is_interrupt = true}});
            }
        };
        std::set<const Value*> ticking;
        for (const TaskId id : activities_.ids()) {
            const Activity activity = activities_[id];
            const Value* const timer = activity.server.host->find("system_timer");
            if (timer == nullptr || timer->type() != "ticker") {
                if (timer != nullptr && activity.is_timed) {
                    add_timer(*timer, system_.tasks[id].name, system_.tasks[id], activity.server);
                }
                continue;
            }
            Task tick;
            tick.cluster = system_.tasks[id].cluster;
            tick.period =
                std::max(one_tick, importer_.time(timer->where, "period", timer->required("period").word));
            system_.tasks[id].jitter += activity.is_timed ? tick.period : zero_time;
            if (ticking.insert(activity.server.host).second) {
                add_timer(*timer, name_of(*activity.server.host), tick, activity.server);
            }
        }
    }

    void choose_scheduler() {
        const auto edf = std::ranges::count_if(
            activities_, [](const Activity& each) { return each.server.edf_deadline.has_value(); });
        system_.scheduler = edf == std::ssize(activities_) ? Scheduler::Edf : Scheduler::FixedPriority;
        if (system_.scheduler == Scheduler::FixedPriority && edf != 0) {
            importer_.cannot_model("EDF beside fixed priorities");
        }
        std::set<std::pair<ClusterId, std::int64_t>> levels;
        for (Task& task : system_.tasks) {
            task.priority = -task.priority.value_or(0);
            if (system_.scheduler == Scheduler::Edf) {
                task.priority.reset();
            } else if (!levels.emplace(task.cluster, *task.priority).second) {
                system_.ties = Ties::Fifo;
            }
        }
    }

    void settle_unbounded_arrivals() {
        for (const TaskId id : activities_.ids()) {
            Task& task = system_.tasks[id];
            const auto is_delayed = [&](TaskId other) {
                return !activities_[other].is_unbounded && system_.tasks[other].cluster == task.cluster &&
                       system_.tasks[other].priority >= task.priority;
            };
            bool delays_others = false;
            for (const TaskId other : activities_[id].is_unbounded ? activities_.ids() : IdRange<TaskId>{0}) {
                delays_others = delays_others || is_delayed(other);
            }
            if (activities_[id].is_unbounded && (delays_others || task.has_deadline())) {
                unmodelled_[fmt::format("the unbounded arrivals of {}", in_quotes(task.name))].push_back(id);
                task.deadline = task.is_sporadic() ? std::min(task.deadline, task.period) : task.deadline;
            } else if (activities_[id].is_unbounded) {
                set_recurrence(task, Recurrence::Background);
                task.priority.reset();
                task.jitter = {};
            }
        }
    }

    /// MAST counts two switches into each job. A platform has one figure for them, so others go into the
    /// WCETs.
    void charge_switches() {
        const auto switch_time = [](const Activity& activity) { return activity.server.switch_time; };
        if (std::ranges::adjacent_find(activities_, std::not_equal_to{}, switch_time) == activities_.end()) {
            system_.platform.overheads = {
                activities_.empty() ? zero_time : switch_time(activities_.front()), {}, {}, true};
            return;
        }
        for (const TaskId id : activities_.ids()) {
            system_.tasks[id].body = with_execution_added(system_.tasks[id].body,
                                                          checked_product(2, switch_time(activities_[id])));
        }
        importer_.note("its context switches differ in length, so each WCET includes two of them");
        if (!system_.resources.empty()) {
            importer_.assume_lastingly("that waiting for a lock costs no context switch");
        }
    }

    void check_ceiling(const Value& object, ResourceId resource) {
        if (is_preassigned(object, "preemption_level")) {
            importer_.cannot_model("the preassigned preemption level of " + in_quotes(name_of(object)));
        }
        if (!is_preassigned(object, "ceiling")) {
            return;
        }
        const auto locks_it = [&](const Step& step) {
            return std::ranges::count(step.locked(), resource, &Claim::resource) != 0;
        };
        std::int64_t highest = 0;
        for (const TaskId id : activities_.ids()) {
            highest = std::max(highest, std::ranges::any_of(system_.tasks[id].body.steps(), locks_it)
                                            ? activities_[id].server.priority
                                            : 0);
        }
        const std::int64_t ceiling = whole_number(object.required("ceiling"));
        if (ceiling < highest || std::ranges::any_of(activities_, [&](const Activity& each) {
                return each.server.priority > highest && each.server.priority <= ceiling;
            })) {
            importer_.cannot_model(
                fmt::format("the ceiling of {}, which is not the priority of its highest user",
                            in_quotes(name_of(object))));
        }
    }

    void choose_protocol() {
        std::set<std::string> types;
        for (const ResourceId resource : system_.resources.ids()) {
            const Value& object = model_.named("shared_resource",
                                               {importer_.line(1), {}, system_.resources[resource].name, {}});
            types.insert(object.type() == "srp_resource" ? "immediate_ceiling_resource" : object.type());
            check_ceiling(object, resource);
        }
        const bool are_local = std::ranges::count(local_to(system_), ClusterId{}) == 0;
        if (types == std::set<std::string>{"immediate_ceiling_resource"} &&
            (are_local || system_.scheduler == Scheduler::FixedPriority)) {
            system_.protocol = are_local ? "srp" : "mpcp";
        } else if (types == std::set<std::string>{"priority_inheritance_resource"} &&
                   processors_.size() == 1) {
            system_.protocol = "pip";
            if (std::ranges::any_of(model_.objects, [](const Value& object) {
                    return object.word_of("system_pip_behaviour") + object.word_of("system_pip_behavior") ==
                           "posix";
                })) {
                importer_.assume_lastingly("that an unlock wakes a waiter, and does not hand it the lock as "
                                           "in MAST's POSIX behaviour");
            }
        } else if (!types.empty()) {
            importer_.note("none of rtlock's protocols is that of all its resources, so a verdict tells what "
                           "another protocol would give");
        }
    }

    Model model_;
    Importer& importer_;
    System& system_;
    PerTask<Activity> activities_;
    std::vector<const Value*> processors_;
    std::map<std::string, std::vector<TaskId>> unmodelled_;
    std::size_t steps_ = 0;
};

} // namespace

bool is_model(std::string_view text) {
    constexpr std::array<std::string_view, 8> starts{
        "model",           "processing_resource", "scheduler",   "scheduling_server",
        "shared_resource", "operation",           "transaction", "real_time_situation"};
    int line = 0;
    return std::ranges::count(starts, lower_case(next_word(text, line))) != 0 &&
           next_word(text, line) == "(" && !next_word(text, line).empty() && next_word(text, line) == "=>";
}

SystemFile read_model(std::string_view text, const std::string& file, const Overrides& overrides) {
    require_set(overrides, 1, file);
    return MastReader{text, file, overrides}.read();
}

} // namespace rtlock::mast
