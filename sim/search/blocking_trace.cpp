#include "sim/search/blocking_trace.hpp"

#include <algorithm>
#include <set>

namespace rtlock::sim {

void BlockingTracer::observe(const Event& event) {
    view_.apply(event);
    if (event.kind == EventKind::Settled) {
        close_episode(event.time);
        close_execution(event.time);
        executing_since_ = view_.jobs()[goal_.under_analysis].executes() ? event.time : never;
        if (view_.is_blocked(goal_.under_analysis, goal_.measure.value_or(Measure::Oblivious))) {
            open_ = {event.time, event.time, party(goal_.under_analysis), parties_in_the_way()};
        }
    } else if (event.kind == EventKind::Complete && event.task == goal_.under_analysis) {
        close_episode(event.time);
        close_execution(event.time);
        if (!worst_ || goal_.of(*event.job) > goal_.of(worst_->job)) {
            worst_ = {*event.job, episodes_, arrival_ - event.job->ready(), executing_, asleep_};
        }
        episodes_.clear();
    } else if (event.kind == EventKind::Arrive && event.task == goal_.under_analysis) {
        arrival_ = event.time;
        executing_ = asleep_ = zero_time;
    } else if ((event.kind == EventKind::Sleep || event.kind == EventKind::Wake) &&
               event.task == goal_.under_analysis) {
        asleep_ += event.kind == EventKind::Wake ? event.time : zero_time - event.time;
    }
}

void BlockingTracer::close_execution(Time now) {
    executing_ += now - std::min(now, std::exchange(executing_since_, never));
}

void BlockingTracer::close_episode(Time now) {
    if (!open_) {
        return;
    }
    if (episodes_.empty() || episodes_.back().until != open_->from ||
        episodes_.back().under_analysis != open_->under_analysis ||
        episodes_.back().others != open_->others) {
        episodes_.push_back(*open_);
    }
    episodes_.back().until = now;
    open_.reset();
}

Party BlockingTracer::party(TaskId task) const {
    const ScheduleView::Job& job = view_.jobs()[task];
    return {task, job.held, job.awaited != nullptr ? job.awaited->claims() : std::vector<Claim>{},
            job.processor, job.asleep};
}

/// Lower priorities of its cluster that keep their processors.
void BlockingTracer::add_jobs_under_way(std::set<TaskId>& involved) const {
    const TaskId own = goal_.under_analysis;
    if (view_.instance().features.has(ModelFeature::NonPreemption) && view_.jobs()[own].awaited == nullptr) {
        for (const TaskId task : view_.members(view_.instance().tasks[own].cluster)) {
            if (view_.runs_under_way(task) && view_.outranks(own, task)) {
                involved.insert(task);
            }
        }
    }
}

/// The holders in the resource group that the task under analysis waits for. If it waits for no lock: the
/// lower-priority jobs of its cluster that have issued requests, and the holders in the groups that they wait
/// for. If none of these jobs executes, the blocking must cross groups, so all holders are included.
std::vector<Party> BlockingTracer::parties_in_the_way() const {
    const auto& jobs = view_.jobs();
    const auto& tasks = view_.instance().tasks;
    const auto group_of = [&](TaskId task) {
        const ScheduleView::Job& job = jobs[task];
        return groups_.lock_of[(job.awaited != nullptr ? job.awaited->claims() : job.held).front().resource];
    };
    std::set<TaskId> involved;
    std::set<LockId> groups;
    for (const TaskId task : view_.lock_users()) {
        const bool neighbour = jobs[goal_.under_analysis].awaited == nullptr && jobs[task].issued &&
                               tasks[task].cluster == tasks[goal_.under_analysis].cluster &&
                               view_.outranks(goal_.under_analysis, task);
        if (neighbour) {
            involved.insert(task);
        }
        if ((neighbour || task == goal_.under_analysis) && jobs[task].awaited != nullptr) {
            groups.insert(group_of(task));
        }
    }
    add_jobs_under_way(involved);
    for (const bool any_group : {false, true}) {
        for (const TaskId task : view_.lock_users()) {
            if (task != goal_.under_analysis && !jobs[task].held.empty() &&
                (any_group || groups.contains(group_of(task)))) {
                involved.insert(task);
            }
        }
        if (std::ranges::any_of(involved, [&](TaskId task) { return jobs[task].executes(); })) {
            break;
        }
    }
    std::vector<Party> parties;
    parties.reserve(involved.size());
    for (const TaskId task : involved) {
        parties.push_back(party(task));
    }
    return parties;
}

} // namespace rtlock::sim
