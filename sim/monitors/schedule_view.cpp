#include "sim/monitors/schedule_view.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {

ScheduleView::ScheduleView(const Instance& instance)
    : instance_(instance), priorities_(instance.priorities), jobs_(instance.tasks.size()),
      members_(instance.platform.clusters()), cutoffs_(instance.platform.clusters()) {
    for (const TaskId task : instance.tasks.ids()) {
        members_[instance.tasks[task].cluster].push_back(task);
    }
}

void ScheduleView::apply(const Event& event) {
    if (std::exchange(is_settled_, event.kind == EventKind::Settled)) {
        changed_clusters_.clear();
    }
    if (!event.task) {
        return;
    }
    if (const ClusterId home = instance_.tasks[event.task].cluster;
        std::ranges::find(changed_clusters_, home) == changed_clusters_.end()) {
        changed_clusters_.push_back(home);
    }
    Job& job = jobs_[event.task];
    cutoffs_[instance_.tasks[event.task].cluster] = {};
    const bool used_locks = job.uses_locks();
    switch (event.kind) {
    case EventKind::Arrive:
        job.pending = true;
        job.release = event.job->release;
        break;
    case EventKind::Request:
        job.awaited = event.step;
        break;
    case EventKind::Issue:
        job.issued = true;
        break;
    case EventKind::Grant:
        job.awaited = nullptr;
        job.replicas.assign(event.replicas.begin(), event.replicas.end());
        job.held.insert(job.held.end(), event.step->claims().begin(), event.step->claims().end());
        break;
    case EventKind::Unlock:
        for (const Claim& claim : event.step->claims()) {
            std::erase(job.held, claim);
        }
        job.issued = !job.held.empty();
        break;
    case EventKind::Suspend:
    case EventKind::Resume:
        job.suspended = event.kind == EventKind::Suspend;
        job.keeps_processor = false;
        break;
    case EventKind::Sleep:
    case EventKind::Wake:
        job.asleep = event.kind == EventKind::Sleep;
        break;
    case EventKind::Yield:
        job.keeps_processor = false;
        break;
    case EventKind::Leave:
    case EventKind::Return:
        job.away = event.kind == EventKind::Leave;
        job.keeps_processor = false;
        break;
    case EventKind::Start:
        job.processor = event.processor;
        job.keeps_processor =
            !priorities_.threshold(event.task) && !job.away &&
            instance_.platform.cluster_of(event.processor) == instance_.tasks[event.task].cluster;
        break;
    case EventKind::Stop:
        job.processor = {};
        break;
    case EventKind::Complete:
        job.pending = job.keeps_processor = false;
        break;
    case EventKind::Stall:
    case EventKind::Settled:
    case EventKind::End:
        break;
    }
    if (job.uses_locks() && !used_locks) {
        lock_users_.insert(std::ranges::lower_bound(lock_users_, event.task), event.task);
    } else if (used_locks && !job.uses_locks()) {
        lock_users_.erase(std::ranges::lower_bound(lock_users_, event.task));
    }
}

bool ScheduleView::outranks(TaskId left, TaskId right) const {
    return std::pair{priorities_.of_job(left, jobs_[left].release), priorities_.tie_break(left)} <
           std::pair{priorities_.of_job(right, jobs_[right].release), priorities_.tie_break(right)};
}

bool ScheduleView::is_blocked(TaskId task, Measure measure) const {
    const Job& job = jobs_[task];
    if (measure == Measure::Acquisition) {
        return job.issued && job.awaited != nullptr;
    }
    if (!job.pending || job.processor || job.asleep) {
        return job.spins();
    }
    const TaskId cutoff = cutoff_in(instance_.tasks[task].cluster, measure == Measure::Oblivious);
    return !cutoff || !outranks(cutoff, task);
}

TaskId ScheduleView::cutoff_in(ClusterId cluster, bool oblivious) const {
    Cutoff& cutoff = cutoffs_[cluster][oblivious ? 1 : 0];
    if (!std::exchange(cutoff.is_known, true)) {
        counted_.clear();
        std::ranges::copy_if(members_[cluster], std::back_inserter(counted_), [&](TaskId task) {
            return oblivious ? jobs_[task].pending : jobs_[task].is_ready_at_home();
        });
        if (const std::uint32_t c = instance_.platform.cluster_size; counted_.size() >= c) {
            std::ranges::nth_element(counted_, counted_.begin() + (c - 1),
                                     [&](TaskId left, TaskId right) { return outranks(left, right); });
            cutoff.task = counted_[c - 1];
        }
    }
    return cutoff.task;
}

} // namespace rtlock::sim
