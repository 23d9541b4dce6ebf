#pragma once

#include "sim/monitors/schedule_view.hpp"

namespace rtlock::sim {

enum class JobState : std::uint8_t {
    Ready,
    Running,
    Spinning,
    Suspended, ///< In a lock's queues.
    HeldBack,  ///< Suspended with no issued request: it donates its priority, or may not issue yet.
    Asleep,    ///< It has suspended itself.
    Stalled,   ///< On a processor that works for the scheduler.
};
inline constexpr EnumNames<JobState, 7> job_state_names{"state",
                                                        {"ready", "running", "spinning", "suspended",
                                                         "donating or held back", "self-suspended",
                                                         "scheduler overhead"}};

/// An interval in which nothing about one pending job changes.
struct Phase {
    Time from;
    Time until;
    std::uint32_t job = 0; ///< The job's index within its task, from 0.
    JobState state = JobState::Ready;
    ProcessorId processor;
    bool pi_blocked = false; ///< By the s-oblivious definition.
    bool migrated = false;   ///< The phase begins with a migration.
    std::vector<Claim> held;
    std::vector<Claim> awaited;
};

/// A schedule, ready to draw.
struct Timeline {
    PerTask<std::vector<Phase>> phases;
    PerTask<std::vector<JobRecord>> jobs; ///< Completed jobs only.
    Time end;
    bool is_cut_short = false;
};

/// The part up to where the first task has completed that many jobs, if any task has more.
Timeline first_jobs_of(Timeline timeline, std::size_t jobs);

class TimelineRecorder final : public Observer {
public:
    TimelineRecorder(const Instance& instance, std::size_t most_phases);

    void observe(const Event& event) override;
    Timeline take() { return std::move(timeline_); }

private:
    void settle(TaskId task, Time now);
    void end_stall(TaskId task, Time now);
    void close_phases(Time now);

    ScheduleView view_;
    Timeline timeline_;
    PerTask<ProcessorId> last_processor_;
    PerTask<Time> stalled_until_;
    std::size_t phases_left_;
};

} // namespace rtlock::sim
