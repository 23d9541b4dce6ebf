#include "tests/sim/twin_job.hpp"

#include <algorithm>
#include <map>

namespace rtlock::twin {
namespace {

bool has_fixed_priorities(const System& system) {
    return system.scheduler == Scheduler::FixedPriority || system.scheduler == Scheduler::RateMonotonic ||
           system.scheduler == Scheduler::DeadlineMonotonic;
}

Priority base_priority(const System& system, TaskId id, Time release) {
    const Task& task = system.tasks[id];
    if (task.is_background()) {
        return {never.ns(), has_fixed_priorities(system) ? id.index() : release.ns(), true, id};
    }
    const std::int64_t deadline = (release + task.deadline).ns();
    const auto c = static_cast<std::int64_t>(system.platform.cluster_size);
    const std::map<Scheduler, std::int64_t> levels{
        {Scheduler::Edf, deadline},
        {Scheduler::FixedPriority, task.priority.value_or(id.index())},
        {Scheduler::RateMonotonic, task.period.ns()},
        {Scheduler::DeadlineMonotonic, task.deadline.ns()},
        {Scheduler::Fifo, release.ns()},
        {Scheduler::FairLateness, deadline - task.wcet().ns() * (c - 1) / c}};
    return {levels.at(system.scheduler), system.ties == Ties::Fifo ? release.ns() : id.index(), true, id};
}

Priority priority_under_way(const System& system, TaskId id) {
    const Task& task = system.tasks[id];
    Priority highest = base_priority(system, id, zero_time);
    if (!has_fixed_priorities(system)) { // their order decides only who gets a faster processor
        return {-never.ns(), system.ties == Ties::Fifo ? -highest.level : 0, false, id};
    }
    if (task.preemption == Preemption::Never) {
        return {-never.ns(), 0, false, id};
    }
    for (const TaskId other : system.tasks.ids()) {
        if (system.tasks[other].cluster == task.cluster &&
            system.tasks[other].preemption == Preemption::Cooperative) {
            highest = std::min(highest, base_priority(system, other, zero_time));
        }
    }
    return {highest.level, highest.among_equals, false, id};
}

/// The steps that one job takes.
class StepWriter {
public:
    StepWriter(const System& system, const ListedJob& listed, bool ignores_locks)
        : system_(system), task_(system.tasks[listed.task]), is_short_(task_.body.short_form() != nullptr),
          ignores_locks_(ignores_locks), runs_(listed.runs.begin(), listed.runs.end()),
          pauses_(listed.suspensions.begin(), listed.suspensions.end()) {
        if (pauses_.empty() && is_short_) {
            pauses_.push_back({task_.body.suspension(), task_.wcet() / 2});
        }
        if (is_short_) {
            std::erase_if(pauses_, [](const ListedSuspension& pause) { return pause.length == zero_time; });
        }
    }

    std::deque<TimedStep> write() && {
        for (const Step& stated : task_.body.steps()) {
            stated.match([&](const RunStep& run) { add_run(runs_.empty() ? run.length : take(runs_)); },
                         [&](const LockStep&) { add_claims(stated, true); },
                         [&](const UnlockStep&) { add_claims(stated, false); },
                         [&](const SuspendStep& step) {
                             add_pause(pauses_.empty() ? step.length : take(pauses_).length);
                         },
                         [&](const YieldStep&) { add_pause(zero_time); });
        }
        if (steps_.empty() && pauses_.empty()) {
            add(Step::run(zero_time));
        }
        add_pauses_due(never);
        return std::move(steps_);
    }

private:
    template <class Item> static Item take(std::deque<Item>& items) {
        const Item first = items.front();
        items.pop_front();
        return first;
    }

    void add(const Step& step) {
        const bool scales =
            std::ranges::all_of(held_, [&](ResourceId id) { return system_.resources[id].scalable; });
        steps_.push_back({step, scales});
        done_ += step.execution();
    }

    void add_pause(Time length) {
        if (length != zero_time || !task_.is_preemptive()) {
            add(length != zero_time ? Step::suspend(length) : Step::yield());
        }
    }

    void add_pauses_due(Time by) {
        while (is_short_ && !pauses_.empty() && pauses_.front().after <= by) {
            add_pause(take(pauses_).length);
        }
    }

    void add_run(Time length) {
        if (!is_short_ || !held_.empty()) {
            add(Step::run(length));
            return;
        }
        for (const Time end = done_ + length; done_ < end;) {
            add_pauses_due(done_);
            add(Step::run((pauses_.empty() ? end : std::min(end, pauses_.front().after)) - done_));
        }
    }

    void add_claims(const Step& step, bool locks) {
        if (locks) {
            add_pauses_due(done_);
        }
        for (const Claim& claim : step.claims()) {
            std::erase(held_, claim.resource);
            if (locks) {
                held_.push_back(claim.resource);
            }
        }
        if (!ignores_locks_) {
            add(step);
        }
    }

    const System& system_;
    const Task& task_;
    bool is_short_;
    bool ignores_locks_;
    std::deque<Time> runs_;
    std::deque<ListedSuspension> pauses_;
    std::vector<ResourceId> held_;
    Time done_;
    std::deque<TimedStep> steps_;
};

} // namespace

Job::Job(const System& system, const ListedJob& listed, bool ignores_locks)
    : task(&system.tasks[listed.task]), home(static_cast<int>(task->cluster.index())),
      priority(base_priority(system, listed.task, listed.release)),
      threshold(priority_under_way(system, listed.task)),
      steps(StepWriter{system, listed, ignores_locks}.write()), place(priority) {
    record.task = listed.task;
    record.release = listed.release;
    record.delay = listed.delay;
}

} // namespace rtlock::twin
