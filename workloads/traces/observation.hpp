#pragma once

#include "workloads/model/affinities.hpp"
#include "workloads/model/job_trace.hpp"
#include "workloads/traces/job_shapes.hpp"
#include "workloads/traces/lock_orders.hpp"
#include "workloads/traces/rhythm.hpp"

/// What a trace shows, in whatever format it came. Only the kept jobs grow with its length.
namespace rtlock {

enum class Policy : std::uint8_t { Unknown, TimeSharing, Fifo, RoundRobin, Deadline };
inline constexpr EnumNames<Policy, 5> policy_names{"policy", {"unknown", "other", "fifo", "rr", "deadline"}};

enum class TracedLock : std::uint8_t { Mutex, InheritMutex, ProtectMutex, ReaderWriter, Spin, Semaphore };
inline constexpr EnumNames<TracedLock, 6> traced_lock_names{
    "kind of lock", {"mutex", "inherit-mutex", "protect-mutex", "rwlock", "spinlock", "semaphore"}};

/// Counts and maxima over a task's complete jobs.
struct JobTally {
    std::int64_t jobs = 0;
    std::int64_t misses = 0;
    std::int64_t preemptions = 0;
    std::int64_t migrations = 0;
    Time response;

    void add(const RecordedJob& job, Time deadline) {
        ++jobs;
        misses += job.completion - job.release > deadline ? 1 : 0;
        preemptions += job.preemptions;
        migrations += job.migrations;
        response = std::max(response, job.completion - job.release);
    }
};

struct ObservedTask {
    std::string name;
    Policy policy = Policy::Unknown;
    std::int64_t priority = 0;  ///< Under Fifo and RoundRobin. Larger goes first.
    std::set<TaskId> preempted; ///< By this task.
    bool is_interrupt = false;
    bool is_idle = false;                            ///< It only fills a processor's idle time.
    Affinity affinity;                               ///< Empty if the trace does not state it.
    std::map<std::uint32_t, std::int64_t> starts_on; ///< How often it was seen to get each processor.
    std::optional<Time> period;                      ///< If the trace states it.
    std::optional<Time> deadline;

    Rhythm rhythm;
    JobTally tally;
    JobShapes shapes;
    std::optional<Time> wake_latency; ///< The longest from a timer's due time until it ran.
    /// By their first lock, each of its outermost sections, also those outside its jobs.
    std::map<std::pair<ResourceId, Access>, std::vector<Step>> sections;
    Time longest_run;  ///< Outside sections.
    Time outside_jobs; ///< Its execution there, but for its start-up.
    Time longest_job_section;
    Time longest_stray_section; ///< Outside its jobs.
};

struct LockUse {
    std::int64_t holds = 0;
    Time longest_hold;                ///< From the grant to the release.
    Time longest_section;             ///< The holder's processor time in that.
    std::optional<Time> longest_wait; ///< None if the trace does not record waits.
    std::int64_t waits = 0;

    void add(const LockUse& other);
};

struct ObservedLock {
    std::string name;
    TracedLock kind = TracedLock::Mutex;
    bool is_private = false;        ///< One task alone takes it, so no body has it.
    bool is_tried = false;          ///< Inside another, by a call that would not have waited.
    std::uint32_t most_holders = 1; ///< Of a counting semaphore.
    std::map<TaskId, LockUse> uses = {};

    [[nodiscard]] LockUse total_use() const;
};

struct ObservedJob {
    RecordedJob times;
    std::vector<Step> steps;
    bool is_stray = false; ///< A section outside any job.
};

struct Observation {
    std::string file;
    PerTask<ObservedTask> tasks;
    PerResource<ObservedLock> locks;
    LockOrders orders;
    std::vector<ObservedJob> jobs; ///< If they were asked for, in the order of their completion.
    Time end;
    bool knows_preemptions = true;
    std::vector<std::string> notes;
    std::set<std::string> unmodelled; ///< As in Caveats.
};

struct ObservationOptions {
    bool keeps_jobs = false;
    PerTask<Time> deadlines = {}; ///< From an earlier reading, to count the misses.
};

} // namespace rtlock
