#include "formats/btf/dialect.hpp"
#include "formats/traces/trace_line.hpp"

#include <deque>
#include <fmt/format.h>

namespace rtlock::btf {
namespace {

class Automotive final : public Dialect {
public:
    explicit Automotive(TraceObserver& observer) : observer_(observer) {}

    void take(const Event& event) override {
        if (event.type == "T" || event.type == "I" || event.type == "ISR") {
            const TaskId task = task_named(event.target);
            observer_.task(task).is_interrupt = event.type != "T";
            account(task, event.time);
            take_for_task(task, event);
        } else if (const auto task = task_ids_.find(event.source);
                   event.type == "SEM" && task != task_ids_.end()) {
            account(task->second, event.time);
            take_for_semaphore(task->second, event);
        } else if (event.type == "SEM" && event.action == "assigned") {
            observer_.cannot_model(fmt::format("that {} is taken by something that is no task",
                                               in_quotes(trace_name(event.target))));
        }
    }

    void finish(Time end) override {
        for (const TaskId task : tasks_.ids()) {
            account(task, end);
            if (tasks_[task].request) {
                observer_.leave_waiting(task, {tasks_[task].request->semaphore},
                                        end - tasks_[task].request->since);
            }
        }
        cores_.put_in_order(observer_, tasks_.size());
    }

private:
    struct Request {
        ResourceId semaphore;
        Time since;
        bool waits = false;
    };

    struct Process {
        std::deque<std::pair<std::string, Time>> activations; ///< By instance, those that have not started.
        bool is_on_core = false;
        bool is_waiting = false; ///< Off its core, and not ready.
        Time since;              ///< Its time up to here is accounted for.
        Time waited;
        std::optional<Request> request;
    };

    TaskId task_named(std::string_view name) {
        if (const auto found = task_ids_.find(name); found != task_ids_.end()) {
            return found->second;
        }
        const TaskId id = observer_.add_task(trace_name(name));
        tasks_.emplace_back();
        return task_ids_.emplace(name, id).first->second;
    }

    ResourceId semaphore_named(std::string_view name) {
        if (const auto found = semaphore_ids_.find(name); found != semaphore_ids_.end()) {
            return found->second;
        }
        const ResourceId id = observer_.add_lock(trace_name(name), TracedLock::Semaphore);
        holders_.emplace_back();
        return semaphore_ids_.emplace(name, id).first->second;
    }

    /// Waiting for a semaphore is neither execution nor suspension, whether the task polls or not.
    void account(TaskId id, Time now) {
        Process& task = tasks_[id];
        const Time passed = now - std::exchange(task.since, now);
        if (task.request) {
            return;
        }
        if (task.is_on_core) {
            observer_.run(id, passed);
        } else if (task.is_waiting) {
            task.waited += passed;
        }
    }

    void take_for_task(TaskId id, const Event& event) {
        Process& task = tasks_[id];
        const std::string_view action = event.action;
        if (action == "activate") {
            activate(id, event);
        } else if (action == "start" || action == "resume" || action == "poll_parking") {
            dispatch(id, event);
        } else if (action == "preempt" || action == "park") {
            task.is_on_core = false;
            just_preempted_[cores_.number_of(event.source)] = id;
        } else if (action == "wait") {
            task.is_on_core = false;
            task.is_waiting = true;
        } else if (action == "release") {
            end_wait(id);
        } else if (action == "terminate") {
            task.is_on_core = false;
            task.request.reset();
            observer_.complete_job(id, event.time);
        } else if (action == "mtalimitexceeded") {
            std::erase_if(task.activations, [&](const auto& each) { return each.first == event.instance; });
            observer_.cannot_model(
                fmt::format("the activations of {} that were dropped", in_quotes(observer_.task(id).name)));
        }
    }

    void activate(TaskId id, const Event& event) {
        constexpr std::size_t longest_backlog = 65'536;
        auto& activations = tasks_[id].activations;
        observer_.task(id).rhythm.add(event.time);
        activations.emplace_back(event.instance, event.time);
        if (activations.size() > longest_backlog) {
            activations.pop_front();
        }
    }

    void end_wait(TaskId id) {
        tasks_[id].is_waiting = false;
        observer_.suspend(id, std::exchange(tasks_[id].waited, {}));
    }

    void dispatch(TaskId id, const Event& event) {
        const std::uint32_t core = cores_.number_of(event.source);
        Process& task = tasks_[id];
        const bool starts = event.action == "start";
        end_wait(id);
        if (starts) {
            begin_job(id, event);
        }
        task.is_on_core = true;
        observer_.get_processor(id, core, !starts);
        if (const TaskId victim = std::exchange(just_preempted_[core], {}); victim && victim != id) {
            observer_.task(id).preempted.insert(victim);
        }
    }

    /// Some tools log no activation of an interrupt. A task's may lie before the trace.
    void begin_job(TaskId id, const Event& event) {
        auto& activations = tasks_[id].activations;
        const auto found = std::ranges::find(activations, event.instance,
                                             [](const auto& each) -> std::string_view { return each.first; });
        const bool is_activated = found != activations.end();
        const Time release = is_activated ? found->second : event.time;
        if (is_activated) {
            activations.erase(activations.begin(), std::next(found));
        } else if (observer_.task(id).is_interrupt || observer_.task(id).outside_jobs != zero_time ||
                   observer_.task(id).tally.jobs != 0) {
            observer_.task(id).rhythm.add(release);
        } else {
            return;
        }
        observer_.begin_job(id, release);
    }

    void take_for_semaphore(TaskId id, const Event& event) {
        const ResourceId semaphore = semaphore_named(event.target);
        std::optional<Request>& request = tasks_[id].request;
        if (event.action == "requestsemaphore" || event.action == "exclusivesemaphore") {
            request = {semaphore, event.time};
        } else if (event.action == "waiting") {
            request = {semaphore, request ? request->since : event.time, true};
        } else if (event.action == "assigned") {
            const std::optional<Request> made = std::exchange(request, std::nullopt);
            const std::optional<Time> wait = made ? std::optional{event.time - made->since} : std::nullopt;
            observer_.acquire(id, {{semaphore}, event.time, wait, made && made->waits});
            holders_[semaphore][id] = event.time;
        } else if (event.action == "released") {
            release(id, semaphore, event.time);
        }
    }

    /// A hand-over may be logged before the release, at the same time.
    void release(TaskId id, ResourceId semaphore, Time now) {
        ObservedLock& lock = observer_.lock(semaphore);
        std::map<TaskId, Time>& holders = holders_[semaphore];
        const bool was_taken = !holders.empty();
        std::erase_if(holders, [&](const auto& holder) { return !observer_.holds(holder.first, semaphore); });
        const auto together =
            std::ranges::count_if(holders, [&](const auto& holder) { return holder.second < now; });
        lock.most_holders = std::max(lock.most_holders, static_cast<std::uint32_t>(together));
        if (!observer_.release(id, semaphore, now) && was_taken) {
            observer_.cannot_model(
                fmt::format("that {} is released by a task that does not hold it", in_quotes(lock.name)));
        }
    }

    TraceObserver& observer_;
    Cores cores_;
    std::map<std::string, TaskId, std::less<>> task_ids_;
    std::map<std::string, ResourceId, std::less<>> semaphore_ids_;
    PerTask<Process> tasks_;
    PerResource<std::map<TaskId, Time>> holders_;    ///< With the time of each grant.
    std::map<std::uint32_t, TaskId> just_preempted_; ///< By core, until its next dispatch.
};

} // namespace

std::unique_ptr<Dialect> automotive_dialect(TraceObserver& observer) {
    return std::make_unique<Automotive>(observer);
}

} // namespace rtlock::btf
