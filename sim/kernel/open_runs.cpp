// The parts of the kernel for a caller that makes up the jobs as they go, and compares the states of runs.
#include "sim/kernel/kernel.hpp"

#include <algorithm>

namespace rtlock::sim {

void Kernel::ask_for_move(Job& job) {
    const Move* move = moves_->next_move(job.record.task);
    job.move = move != nullptr ? move : job.end;
    if (move != nullptr) {
        job.end = move + 1;
        job.remaining = move->length;
    }
}

void Kernel::run_round(Time now) {
    if (next_instant() == now) {
        run_next_instant();
    } else {
        pass_time(now);
    }
    for (Job& job : jobs_) {
        if (job.stage != Stage::Absent) {
            accrue(job);
        }
    }
}

Time Kernel::left_of_move(TaskId task) const {
    const Job& job = jobs_[task];
    return job.stage == Stage::SelfSuspended ? job.wakes_at - now_ : job.remaining + job.move->suspension;
}

Time Kernel::when_left(TaskId task, Time left) const {
    const Job& job = jobs_[task];
    if (job.stage == Stage::SelfSuspended) {
        return job.wakes_at - left;
    }
    if (job.accrual != Accrual::Executing || job.move->kind != Move::Kind::Run) {
        return never;
    }
    if (job.speed == Speed::Unit && job.surplus == 0) {
        return timers_.due(task) - left;
    }
    Job shorter = job;
    shorter.remaining -= left;
    return end_of_run(shorter);
}

Time Kernel::measured_so_far(TaskId task, Measure measure) const {
    const Job& job = jobs_[task];
    return measure == Measure::Holistic ? Time{static_cast<std::int64_t>(all_spin_ - job.all_spin_before)}
                                        : job.record.measured(measure);
}

Time Kernel::wait_so_far(TaskId task) const {
    return jobs_[task].requested ? now_ - jobs_[task].issued_at : zero_time;
}

void Kernel::describe(Fingerprint& fingerprint, bool names_processors) const {
    names_processors = names_processors || stalls_;
    for (const Job& job : jobs_) {
        fingerprint.add(job.stage);
        if (job.stage == Stage::Absent) {
            continue;
        }
        fingerprint.add(job.held_back, job.requested);
        fingerprint.add_instant(job.alarm);
        if (placement_) {
            fingerprint.add(job.cluster ? instance_.platform.speed_of(job.processor) : Speed::Unit,
                            job.surplus);
        }
        if (names_processors) {
            fingerprint.add(job.processor);
            fingerprint.add_instant(job.cluster ? job.stalled_until : zero_time);
        }
    }
    if (names_processors && !placement_) {
        idle_.describe(fingerprint);
    }
    if (stalls_) {
        for (const Stalls::Processor& processor : stalls_->processors) {
            fingerprint.add_instant(processor.releases_done);
        }
    }
    dispatcher_.describe(fingerprint);
    if (locking_) {
        locking_->describe(fingerprint);
    }
}

} // namespace rtlock::sim
