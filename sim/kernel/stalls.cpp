// The scheduler's overheads: a job whose processor works for the scheduler keeps it, and makes no progress.
#include "sim/kernel/kernel.hpp"

#include <algorithm>

namespace rtlock::sim {

/// A job that was only woken tries its lock again at once, so that no other job can slip in between.
bool Kernel::is_switched_in(TaskId task) const {
    const Job& job = jobs_[task];
    return job.requested || (job.cluster == dispatcher_.running_in(task) && job.stalled_until <= now_);
}

void Kernel::stall(TaskId task, Time until) {
    Job& job = jobs_[task];
    accrue(job);
    job.stalled_until = until;
    if (job.accrual == Accrual::Executing) {
        timers_.set(task, end_of_run(job));
    }
    if (until > now_) {
        emit(EventKind::Stall, task);
    }
}

void Kernel::charge_overheads(Stalls& stalls) {
    const Platform& platform = instance_.platform;
    const SchedulerOverheads& costs = platform.overheads;
    for (const auto& [task, has_migrated] : stalls.starts) {
        Stalls::Processor& processor = stalls.processors[jobs_[task].processor];
        processor.last_job = task;
        stall(task, std::max(now_, processor.releases_done) + costs.context_switch +
                        (has_migrated ? costs.migration : zero_time));
    }
    for (const TaskId task : stalls.releases) {
        const ClusterId home = instance_.tasks[task].cluster;
        const ProcessorId id = jobs_[task].cluster == home
                                   ? jobs_[task].processor
                                   : ProcessorId{std::size_t{home.index()} * platform.cluster_size};
        Stalls::Processor& processor = stalls.processors[id];
        processor.releases_done = std::max(now_, processor.releases_done) + costs.release;
        if (const TaskId victim = processor.last_job;
            victim && jobs_[victim].cluster && jobs_[victim].processor == id) {
            stall(victim, std::max(now_, jobs_[victim].stalled_until) + costs.release);
        }
    }
    stalls.starts.clear();
    stalls.releases.clear();
}

} // namespace rtlock::sim
