// The parts of the kernel with which a caller moves a run on, changes it, or takes it back.
#include "sim/kernel/kernel.hpp"

#include <algorithm>

namespace rtlock::sim {

Time Kernel::work_done(TaskId task, Time now) {
    pass_time(now);
    Job& job = jobs_[task];
    accrue(job);
    return job.move->length - job.remaining;
}

void Kernel::amend_job(TaskId task, const ListedJob& listed) {
    Job& job = jobs_[task];
    accrue(job);
    Script& script = scripts_[task];
    const std::ptrdiff_t place = job.move - script.begin();
    const Time done = job.move->length - job.remaining;
    script.load(listed);
    has_instant_steps_ = has_instant_steps_ || script.has_instant_steps();
    job.move = script.begin() + place;
    job.end = script.end();
    job.remaining = job.move->length - done;
    dispatcher_.changed().add(task);
    settle_instant();
}

Kernel::Activity Kernel::activity_of(TaskId task) const {
    const Job& job = jobs_[task];
    if (job.stage == Stage::Absent) {
        return {!job.is_active || job.record.release == never ? Activity::Kind::Done
                                                              : Activity::Kind::AwaitRelease,
                job.record.release,
                nullptr,
                {}};
    }
    if (!job.cluster) {
        return {};
    }
    return {job.stage == Stage::Spinning ? Activity::Kind::Spin : Activity::Kind::Run, job.move->length,
            job.move, job.processor};
}

void Kernel::cover(Checkpoint& checkpoint) {
    checkpoint.cover(dispatcher_, idle_, placement_, stalls_, timers_, jobs_, summary_, now_, spinners_,
                     all_spin_);
    if (locking_) {
        locking_->cover(checkpoint);
    }
}

void Kernel::resume(JobSource& source, std::span<Observer* const> observers) {
    use_source(source);
    observers_ = observers;
    for (const TaskId task : jobs_.ids()) {
        for (std::int64_t done = summary_.tasks[task].jobs; done > 0; --done) {
            source.next(task, now_);
        }
        if (jobs_[task].stage != Stage::Absent) {
            scripts_[task].load(*source.next(task, now_));
        } else if (jobs_[task].is_active) {
            expect_job(task, now_);
        }
    }
    for (const TaskId task : source.tasks_with_jobs().value_or(std::span<const TaskId>{})) {
        if (!jobs_[task].is_active) {
            expect_job(task, now_);
        }
    }
}

} // namespace rtlock::sim
