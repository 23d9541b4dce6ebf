#pragma once

#include "workloads/traces/observation.hpp"

namespace rtlock {

/// A trace's reader tells it what each task does, in that task's order. Events that make no sense, as a
/// release of a lock that is not held, are passed over. Its calls throw InputError at a limit, and
/// TimeOverflow.
class TraceObserver {
public:
    TraceObserver(std::string file, ObservationOptions options);

    TaskId add_task(std::string name);
    ResourceId add_lock(std::string name, TracedLock kind);
    ObservedTask& task(TaskId id) { return seen_.tasks[id]; }
    ObservedLock& lock(ResourceId id) { return seen_.locks[id]; }
    void note(const std::string& text) { seen_.notes.push_back(text); }
    void cannot_model(const std::string& what) { seen_.unmodelled.insert(what); }

    [[nodiscard]] bool is_in_job(TaskId task) const { return states_[task].job.has_value(); }
    [[nodiscard]] bool holds_any(TaskId task) const { return !states_[task].holds.empty(); }
    [[nodiscard]] bool holds(TaskId task, ResourceId lock) const;

    /// It holds no lock. The reader adds the release to the task's rhythm, since a job can begin much later.
    void begin_job(TaskId task, Time release);
    void complete_job(TaskId task, Time now);
    /// What it has done since its last release is a job, unless that is so long that it includes its
    /// shutdown.
    void end_task(TaskId task, Time now);
    /// All its execution so far was its start-up.
    void end_start_up(TaskId task) { seen_.tasks[task].outside_jobs = {}; }
    /// Events are missing, so its job and its locks are forgotten.
    void lose_track(TaskId task);

    void run(TaskId task, Time length);
    void suspend(TaskId task, Time length);
    /// `again` is for a job that has been preempted.
    void get_processor(TaskId task, std::uint32_t processor, bool again = false);

    struct Grant {
        Claim claim;
        Time now;
        std::optional<Time> wait = std::nullopt;
        bool had_to_wait = false;
        bool is_tried = false;
    };
    void acquire(TaskId task, const Grant& grant);
    /// False if the task does not hold it.
    bool release(TaskId task, ResourceId lock, Time now);
    /// The trace ends while the task waits for this.
    void leave_waiting(TaskId task, const Claim& claim, Time waited);

    Observation finish(Time end) &&;

private:
    struct Hold {
        Grant grant;
        Time execution_before;
        std::int64_t depth = 1; ///< Of a recursive lock.
    };

    struct State {
        std::optional<RecordedJob> job;
        std::vector<Step> steps; ///< Of the job. Outside one, of the section.
        std::size_t section_start = 0;
        bool is_too_long = false;
        std::vector<Hold> holds;
        std::vector<Claim> shared_claims; ///< Those of the holds that bodies have.
        Time section_began;
        Time execution;
        Time last_run; ///< Since its last section or wait.
        std::optional<std::uint32_t> processor;
    };

    void add_step(TaskId task, Step step);
    void add_order(TaskId task, const Claim& claim);
    void enter(TaskId task, const Claim& claim);
    void leave(TaskId task, Claim claim, Time now);
    void keep(ObservedJob job);
    [[nodiscard]] bool looks_like_job(TaskId task) const;
    void add_unfinished_job(TaskId task);

    ObservationOptions options_;
    Observation seen_;
    PerTask<State> states_;
    Time all_activity_; ///< Only to refuse a trace whose sums would overflow.
    std::size_t kept_steps_ = 0;
};

} // namespace rtlock
