#pragma once

#include "schedulers/placement.hpp"
#include "schedulers/processors.hpp"
#include "sim/kernel/job_source.hpp"
#include "sim/kernel/locking.hpp"
#include "sim/kernel/observer.hpp"
#include "sim/kernel/script.hpp"
#include "sim/kernel/stalls.hpp"
#include "sim/kernel/timers.hpp"
#include "workloads/model/priority_rule.hpp"

#include <memory>
#include <optional>
#include <span>
#include <utility>

namespace rtlock::sim {

/// Simulates one system under one protocol, as docs/semantics.md defines it. A kernel can run any number of
/// schedules, and allocates nothing once its buffers have grown.
class Kernel final : private JobControl {
public:
    /// `instance` is partitioned and outlives the kernel. Without `locking`, lock steps are left out.
    Kernel(const Instance& instance, std::unique_ptr<Locking> locking);

    /// Runs all the source's jobs to completion. The result is valid until the next run.
    const RunSummary& run(JobSource& source, std::span<Observer* const> observers = {});

    /// What a task's thread has to do when real threads, not timers, move the kernel on.
    struct Activity {
        enum class Kind : std::uint8_t { Done, AwaitRelease, Run, Spin, Wait } kind = Kind::Wait;
        Time time;                  ///< The release, or the length of the run.
        const Move* move = nullptr; ///< Tells one run from the next.
        ProcessorId processor;      ///< Set for Run and Spin.

        bool operator==(const Activity&) const = default;
    };

    void begin(JobSource& source, std::span<Observer* const> observers);
    [[nodiscard]] Activity activity_of(TaskId task) const;

    /// The task's AwaitRelease, Run or Spin has ended at `now`.
    void end_activity(TaskId task, Time now);
    const RunSummary& end();

    /// Where a task's job stands, for a caller that decides on jobs while they run.
    struct Position {
        const Move* move = nullptr; ///< Null unless the job is pending and has steps left.
        const Move* end = nullptr;
        bool waits = false;     ///< For a lock.
        ClusterId cluster = {}; ///< Where it has a processor, if it has one.
        Time run_ends = never;  ///< If it executes, and is not preempted.
    };

    [[nodiscard]] Position position_of(TaskId task) const {
        const Job& job = jobs_[task];
        if (job.stage == Stage::Absent || job.stage == Stage::Finished) {
            return {};
        }
        return {job.move, job.end, job.stage == Stage::Spinning || job.stage == Stage::Sleeping, job.cluster,
                job.accrual == Accrual::Executing ? timers_.due(task) : never};
    }
    [[nodiscard]] Time next_instant() const { return timers_.peek(); }
    void run_next_instant();
    /// Runs the instants before `time`.
    void run_until(Time time);
    /// Runs all instants that are left, and ends the run.
    const RunSummary& finish();

    /// Adds the state of a run between two instants, with that of its locks.
    void cover(Checkpoint& checkpoint);
    /// Goes on after a checkpoint has been restored. The source starts from its first jobs, and names its
    /// tasks. Its jobs that are released by now must be those of the run that was saved.
    void resume(JobSource& source, std::span<Observer* const> observers);

    /// Asks the source again for the job of a task that has none. It becomes pending at `arrival`.
    void expect_job(TaskId task, Time arrival);

    /// The work that the job has done of its current run by `now`, which is before the next instant.
    Time work_done(TaskId task, Time now);

    /// Replaces what the job has not done yet. It stands in a run, which must still have work left.
    void amend_job(TaskId task, const ListedJob& listed);

    /// Runs one round at `now`, which is no later than the next instant. The calls from here to `describe`
    /// are up to date only after this one.
    void run_round(Time now);
    /// Of the job's current run or suspension.
    [[nodiscard]] Time left_of_move(TaskId task) const;
    /// When no more than this will be left, unless something happens first. Never, if the move does not go
    /// on.
    [[nodiscard]] Time when_left(TaskId task, Time left) const;
    /// Ends that run or suspension early.
    void end_move_at(TaskId task, Time time) { timers_.set(task, time); }
    /// The figure of a pending job so far.
    [[nodiscard]] Time measured_so_far(TaskId task, Measure measure) const;
    /// For how long the job's current request has waited since its issue.
    [[nodiscard]] Time wait_so_far(TaskId task) const;
    [[nodiscard]] const RunSummary& summary() const { return summary_; }
    /// Adds all that decides what happens next, apart from the jobs' releases and moves. Processors are told
    /// apart only on request, or where that can change a time.
    void describe(Fingerprint& fingerprint, bool names_processors) const;

    /// Null without locks.
    [[nodiscard]] const Locking* locking() const { return locking_.get(); }

private:
    enum class Stage : std::uint8_t {
        Absent, ///< Waits for its release, or there are no more jobs.
        SelfSuspended,
        Stepping, ///< Takes its current move whenever it is scheduled.
        Spinning,
        Sleeping, ///< Suspended on its own request.
        Finished, ///< Its body is over, but the protocol has put off its completion.
    };

    /// What passing time counts as, from one settled instant to the next.
    enum class Accrual : std::uint8_t {
        Nothing,
        Executing,
        Spinning,
        BlockedAware,
        BlockedOblivious, ///< S-oblivious pi-blocking, which is s-aware pi-blocking as well.
    };

    struct Job {
        const Move* move = nullptr;
        const Move* end = nullptr;
        Time remaining; ///< Work of the current run, as of `since`, rounded up.
        Time since;
        Time stalled_until; ///< Until then its processor, if it has one, works for the scheduler.
        Stage stage = Stage::Absent;
        bool is_active = false; ///< Its task is among the summary's active ones.
        bool held_back = false;
        bool requested = false; ///< It has taken its current lock step before.
        Accrual accrual = Accrual::Nothing;
        ClusterId cluster;     ///< Where it has a processor, if it has one.
        ProcessorId processor; ///< Its current or last processor.
        Speed speed = Speed::Unit;
        std::int64_t surplus = 0; ///< Millionths of a nanosecond's work by which `remaining` is too large.
        Time issued_at;
        Time alarm = never;
        Time wakes_at;
        std::uint64_t all_spin_before = 0; ///< `all_spin_` when the job became pending.
        JobRecord record;
    };

    [[nodiscard]] Time now() const override { return now_; }
    Dispatcher& dispatcher() override { return dispatcher_; }
    void issued(TaskId task) override;
    void wait(TaskId task, Wait way) override;
    void grant(TaskId task) override;
    void set_alarm(TaskId task, Time time) override;
    void retry(TaskId task) override;
    void hold_back(TaskId task, bool held) override;
    void send(TaskId task, ClusterId cluster, std::int64_t priority) override;
    void bring_home(TaskId task) override;
    void complete(TaskId task) override;

    void pass_time(Time now);
    void run_instant(Time now);
    void fetch_job(TaskId task);
    void handle_timers();
    void handle_timer(TaskId task);
    void handle_timers_in_order(EventOrder& order);
    [[nodiscard]] bool stands_at_step(TaskId task) const;
    TaskId step_in_order();
    void use_source(JobSource& source);
    void admit_due_jobs();
    void arrive(TaskId task);
    void end_run(TaskId task);
    void take_instant_steps();
    bool ring_alarms();
    void take_instant_step(TaskId task);
    void take_move_behind_run(TaskId task);
    [[nodiscard]] bool is_switched_in(TaskId task) const;
    void finish_if_over(TaskId task);
    void set_stage(TaskId task, Stage stage);
    void update_suspension(TaskId task);
    void settle_job(TaskId task);
    void settle_instant();
    void settle_by_speed(Placement& placement);
    void place_runners(Placement& placement, ClusterId cluster);
    void give_processor(TaskId task);
    void start_on(TaskId task, ProcessorId processor);
    void take_processor(TaskId task);
    void accrue(Job& job) const;
    void do_work(Job& job, Time elapsed) const;
    void advance(Job& job);
    void ask_for_move(Job& job);
    [[nodiscard]] Time end_of_run(const Job& job) const;

    void suspend_itself(TaskId task);
    void wake(TaskId task);
    void settle_asleep(TaskId task);
    void put_runners_under_way();
    void let_go(TaskId task) {
        if (has_non_preemptive_tasks_) {
            dispatcher_.let_go(task);
        }
    }
    void charge_overheads(Stalls& stalls);
    void stall(TaskId task, Time until);

    void emit(EventKind kind, TaskId task) const {
        if (!observers_.empty()) [[unlikely]] {
            notify(kind, task);
        }
    }
    void notify(EventKind kind, TaskId task) const;

    const Instance& instance_;
    std::unique_ptr<Locking> locking_;
    bool locking_watches_jobs_;
    bool has_instant_steps_ = false; ///< Lets the kernel skip looking for zero-time steps until one exists.
    bool has_non_preemptive_tasks_;
    bool steps_await_switches_;
    bool time_is_work_; ///< No processor stalls or has another speed than 1.
    PriorityRule priorities_;
    Dispatcher dispatcher_;
    IdleProcessors idle_;                ///< Assigns processors on a plain platform.
    std::optional<Placement> placement_; ///< Assigns processors on any other platform.
    std::vector<Placement::Runner> runners_;
    std::optional<Stalls> stalls_; ///< If the platform has overheads.
    Timers timers_;
    PerTask<Job> jobs_;
    PerTask<Script> scripts_;
    std::vector<TaskId> due_;
    std::vector<TaskId> arriving_;
    std::vector<TaskId> starting_;
    RunSummary summary_;
    Time now_;
    std::uint64_t spinners_ = 0;
    std::uint64_t all_spin_ = 0; ///< Total spin time so far. It may wrap, since only differences are used.
    JobSource* source_ = nullptr;
    EventOrder* order_ = nullptr;
    MoveSource* moves_ = nullptr;
    std::vector<TaskId> simultaneous_;
    std::span<Observer* const> observers_;
};

inline void Kernel::pass_time(Time now) {
    all_spin_ += spinners_ * static_cast<std::uint64_t>((now - now_).ns());
    now_ = now;
}

inline void Kernel::advance(Job& job) {
    job.requested = false;
    job.surplus = 0;
    if (++job.move != job.end) {
        job.remaining = job.move->length;
    } else if (moves_ != nullptr) [[unlikely]] {
        ask_for_move(job);
    }
}

[[gnu::always_inline]] inline void Kernel::accrue(Job& job) const {
    const Time elapsed = now_ - std::exchange(job.since, now_);
    const Time executed = job.accrual == Accrual::Executing ? elapsed : zero_time;
    if (time_is_work_) [[likely]] {
        job.remaining -= executed;
    } else {
        do_work(job, executed);
    }
    if (job.accrual == Accrual::Spinning) {
        job.record.spin += elapsed;
    } else if (job.accrual >= Accrual::BlockedAware) {
        job.record.pi_aware += elapsed;
        job.record.pi_oblivious += job.accrual == Accrual::BlockedOblivious ? elapsed : zero_time;
    }
}

} // namespace rtlock::sim
