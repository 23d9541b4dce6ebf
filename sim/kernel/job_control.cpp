// What a protocol, or a job's own steps, can do to a job between two dispatches.
#include "sim/kernel/kernel.hpp"
#include "sim/progress/priority_bands.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {

void Kernel::set_alarm(TaskId task, Time time) {
    jobs_[task].alarm = time;
    dispatcher_.changed().add(task);
}

void Kernel::issued(TaskId task) {
    jobs_[task].issued_at = now_;
    emit(EventKind::Issue, task);
}

void Kernel::wait(TaskId task, Wait way) {
    set_stage(task, way == Wait::Spin ? Stage::Spinning : Stage::Sleeping);
}

void Kernel::grant(TaskId task) {
    Job& job = jobs_[task];
    job.record.longest_acquisition = std::max(job.record.longest_acquisition, now_ - job.issued_at);
    if (job.stage != Stage::Stepping) {
        set_stage(task, Stage::Stepping);
    }
    emit(EventKind::Grant, task);
    advance(job);
}

void Kernel::retry(TaskId task) {
    set_stage(task, Stage::Stepping);
}

void Kernel::hold_back(TaskId task, bool held) {
    jobs_[task].held_back = held;
    update_suspension(task);
}

void Kernel::send(TaskId task, ClusterId cluster, std::int64_t priority) {
    let_go(task);
    dispatcher_.send(task, cluster, priority);
    emit(EventKind::Leave, task);
}

void Kernel::bring_home(TaskId task) {
    dispatcher_.lower(task);
    emit(EventKind::Return, task);
}

void Kernel::set_stage(TaskId task, Stage stage) {
    spinners_ += stage == Stage::Spinning ? 1U : 0U;
    spinners_ -= std::exchange(jobs_[task].stage, stage) == Stage::Spinning ? 1U : 0U;
    dispatcher_.changed().add(task);
    update_suspension(task);
}

void Kernel::update_suspension(TaskId task) {
    const Job& job = jobs_[task];
    const bool suspended = job.held_back || job.stage == Stage::Sleeping || job.stage == Stage::Finished ||
                           job.stage == Stage::SelfSuspended;
    if (suspended != dispatcher_.is_suspended(task)) {
        let_go(task);
        dispatcher_.set_suspended(task, suspended);
        emit(suspended ? EventKind::Suspend : EventKind::Resume, task);
    }
}

void Kernel::suspend_itself(TaskId task) {
    Job& job = jobs_[task];
    job.wakes_at = now_ + job.move->suspension;
    emit(EventKind::Sleep, task);
    set_stage(task, Stage::SelfSuspended);
    if (locking_watches_jobs_) {
        locking_->sleeps(task, true);
    }
}

/// A job that is not preemptive is under way as soon as it gets a processor at home.
void Kernel::put_runners_under_way() {
    for (const TaskId task : dispatcher_.changed()) {
        if (!instance_.tasks[task].is_preemptive() && dispatcher_.runs_at_home(task) &&
            !dispatcher_.is_under_way(task)) {
            const TaskId threshold = priorities_.threshold(task);
            dispatcher_.keep(task, threshold ? priorities_.of_job(threshold, zero_time) - 1
                                             : priority_bands::under_way);
        }
    }
    dispatcher_.dispatch();
}

} // namespace rtlock::sim
