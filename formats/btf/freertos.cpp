#include "base/limits.hpp"
#include "formats/btf/dialect.hpp"
#include "formats/traces/trace_line.hpp"

#include <fmt/format.h>

namespace rtlock::btf {
namespace {

/// "[1/0005]Sensor" is the task 5 on core 1. With one core, older loggers write "[0005]Sensor".
struct TaskLabel {
    std::uint64_t core = 0;
    std::uint64_t number = 0;
    std::string_view name;

    explicit TaskLabel(std::string_view text) {
        const std::size_t end = text.find(']');
        if (!text.starts_with('[') || end == std::string_view::npos) {
            throw InputError(
                fmt::format("{} is no task of FreeRTOS, such as '[0/0005]Sensor'", in_quotes(text)));
        }
        const std::string_view numbers = text.substr(1, end - 1);
        const std::size_t slash = numbers.find('/');
        core = slash != std::string_view::npos
                   ? trace_number(numbers.substr(0, slash), "core", limits::processors - 1)
                   : 0;
        number = trace_number(numbers.substr(slash + 1), "task's number");
        name = text.substr(end + 1);
    }
};

/// The trace has no events for delays and blocking. But a task that leaves its core to a lower priority has
/// blocked. That ends its job, unless it holds a mutex, or has just lent its priority to the holder of one.
class FreeRtos final : public Dialect {
public:
    explicit FreeRtos(TraceObserver& observer) : observer_(observer) {}

    void take(const Event& event) override {
        if (event.type == "T") {
            const TaskLabel label{event.target};
            const TaskId task = task_of(label.number, label.name);
            if (event.note.starts_with("create")) {
                set_priority(task, event.note, true);
            } else if (event.action == "resume") {
                switch_to(task, static_cast<std::uint32_t>(label.core), event.time);
            } else if (event.action == "preempt") {
                switch_away(cores_[label.core], event.time);
            }
        } else if (event.type == "STI" && (event.target == "mutex" || event.target == "task")) {
            Core& core = cores_[trace_number(
                event.source.substr(event.source.find_last_not_of("0123456789") + 1), "core")];
            event.target == "mutex" ? take_for_mutex(core, event) : take_for_task(core, event);
        }
    }

    void finish(Time end) override {
        for (auto& [number, core] : cores_) {
            switch_away(core, end);
        }
        if (holderless_ != 0) {
            observer_.note(fmt::format("{} events of mutexes have no task on their core, and are left out",
                                       holderless_));
        }
    }

private:
    struct Core {
        TaskId running;
        TaskId left; ///< Until the next task comes.
        Time since;
    };

    struct Followed {
        std::int64_t priority = 0; ///< With any that it inherits.
        bool is_blocked = true;
        bool awaits_mutex = false;
        Time left_at;
    };

    TaskId task_of(std::uint64_t number, std::string_view name) {
        if (const auto found = task_ids_.find(number); found != task_ids_.end()) {
            return found->second;
        }
        const TaskId id = observer_.add_task(name.empty() ? fmt::format("task{}", number) : trace_name(name));
        observer_.task(id).is_idle = name.starts_with("IDLE");
        tasks_.emplace_back();
        return task_ids_[number] = id;
    }

    void set_priority(TaskId id, std::string_view note, bool is_own) {
        constexpr std::string_view mark = "pri:";
        const std::size_t place = note.rfind(mark);
        if (place == std::string_view::npos) {
            return;
        }
        tasks_[id].priority = static_cast<std::int64_t>(
            trace_number(note.substr(place + mark.size()), "priority", limits::priority));
        ObservedTask& task = observer_.task(id);
        if (is_own && task.tally.jobs != 0 && task.priority != tasks_[id].priority) {
            observer_.cannot_model(
                fmt::format("that {} changes its priority as it runs", in_quotes(task.name)));
        }
        if (is_own) {
            task.policy = Policy::RoundRobin; // time slicing is on by default
            task.priority = tasks_[id].priority;
        }
    }

    void account(Core& core, Time now) {
        const Time passed = now - std::exchange(core.since, now);
        if (core.running) {
            observer_.run(core.running, passed);
        }
    }

    void switch_away(Core& core, Time now) {
        account(core, now);
        if (core.running) {
            core.left = std::exchange(core.running, {});
            tasks_[core.left].left_at = now;
        }
    }

    [[nodiscard]] bool is_running(TaskId task) const {
        return std::ranges::any_of(cores_, [&](const auto& entry) { return entry.second.running == task; });
    }

    void block(TaskId id) {
        Followed& task = tasks_[id];
        task.is_blocked = !task.awaits_mutex;
        if (task.is_blocked && !observer_.holds_any(id)) {
            observer_.complete_job(id, task.left_at);
        }
    }

    void switch_to(TaskId id, std::uint32_t number, Time now) {
        Core& core = cores_[number];
        switch_away(core, now);
        const TaskId left = std::exchange(core.left, {});
        const bool gives_way =
            left && (observer_.task(id).is_idle || tasks_[id].priority < tasks_[left].priority);
        if (gives_way && !observer_.task(left).is_idle && !is_running(left)) {
            block(left);
        }
        core.running = id;
        const bool wakes = std::exchange(tasks_[id].is_blocked, false);
        if (wakes && observer_.holds_any(id)) {
            observer_.suspend(id, now - tasks_[id].left_at);
        } else if (wakes && !observer_.task(id).is_idle) {
            observer_.task(id).rhythm.add(now);
            observer_.begin_job(id, now);
        }
        observer_.get_processor(id, number, !wakes && left != id);
    }

    /// A new mutex is given once, to fill it. One at the address of a deleted one counts as the same.
    void take_for_mutex(Core& core, const Event& event) {
        TraceLine words{event.note, ' '};
        const std::string_view verb = words.field();
        const std::string address{words.required("mutex's address")};
        if (verb != "take" && verb != "give") {
            if (verb == "create" && mutex_ids_.contains(address) && !std::exchange(has_reuse_, true)) {
                observer_.note(fmt::format(
                    "mutexes that had one address in turn, as at {}, count as one lock", printable(address)));
            }
            return;
        }
        holderless_ += !core.running && verb == "take" ? 1 : 0;
        if (!core.running || (verb == "give" && !mutex_ids_.contains(address))) {
            return;
        }
        if (!mutex_ids_.contains(address)) {
            mutex_ids_[address] = observer_.add_lock(trace_name(address), TracedLock::InheritMutex);
        }
        account(core, event.time);
        if (verb == "take") {
            tasks_[core.running].awaits_mutex = false;
            observer_.acquire(core.running, {{mutex_ids_[address]}, event.time});
        } else {
            observer_.release(core.running, mutex_ids_[address], event.time);
        }
    }

    /// As in "priority_inherit Low[92] pri:4".
    void take_for_task(Core& core, const Event& event) {
        const std::string_view verb = event.note.substr(0, event.note.find(' '));
        const std::size_t open = event.note.rfind('[');
        const std::size_t close = event.note.rfind(']');
        if (open >= close || close == std::string_view::npos) {
            return;
        }
        const auto task =
            task_ids_.find(trace_number(event.note.substr(open + 1, close - open - 1), "task's number"));
        if (task != task_ids_.end()) {
            set_priority(task->second, event.note.substr(close), verb == "set_priority");
            if (verb == "delete") {
                account(core, event.time);
                observer_.end_task(task->second,
                                   core.running == task->second ? event.time : tasks_[task->second].left_at);
            }
        }
        if (verb == "priority_inherit" && core.running) {
            tasks_[core.running].awaits_mutex = true;
        }
    }

    TraceObserver& observer_;
    std::map<std::uint64_t, Core> cores_;
    std::map<std::uint64_t, TaskId> task_ids_;
    std::map<std::string, ResourceId> mutex_ids_;
    PerTask<Followed> tasks_;
    std::int64_t holderless_ = 0;
    bool has_reuse_ = false;
};

} // namespace

std::unique_ptr<Dialect> freertos_dialect(TraceObserver& observer) {
    return std::make_unique<FreeRtos>(observer);
}

} // namespace rtlock::btf
