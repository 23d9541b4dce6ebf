#pragma once

#include "sim/kernel/results.hpp"
#include "workloads/instance/instance.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace rtlock::sim {

enum class EventKind : std::uint8_t {
    Arrive,  ///< The job becomes pending.
    Request, ///< It takes a lock step.
    Issue,   ///< The protocol lets that request into its queues.
    Grant,   ///< It holds what the lock step names.
    Unlock,  ///< It gives up what the unlock step names.
    Suspend,
    Resume,
    Leave, ///< It goes to the host of a critical section.
    Return,
    Start, ///< It gets a processor, and will keep it for some time.
    Stop,
    Sleep, ///< It suspends itself. Suspend follows, as for any suspension.
    Wake,
    Yield,
    Stall, ///< The scheduler takes its processor's time.
    Complete,
    Settled, ///< Nothing more happens at this instant.
    End,     ///< Nothing more happens at all.
};

inline constexpr EnumNames<EventKind, 18> event_names{
    "event",
    {"arrive", "request", "issue", "grant", "unlock", "suspend", "resume", "leave", "return", "start", "stop",
     "sleep", "wake", "yield", "stall", "complete", "settled", "end"}};

struct Event {
    EventKind kind = EventKind::End;
    Time time;
    TaskId task;
    const Step* step = nullptr;     ///< For Request, Issue, Grant and Unlock; points into the task's body.
    ProcessorId processor;          ///< For Start and Stop.
    const JobRecord* job = nullptr; ///< The task's current job so far; final at Complete.
    std::span<const std::uint32_t> replicas; ///< For Grant: the replicas assigned, if known.
    Time until = {}; ///< For Stall: when the job goes on, unless it loses the processor first.
};

class Observer {
public:
    virtual ~Observer() = default;
    virtual void observe(const Event& event) = 0;
};

/// Keeps the record of every job.
class JobLog final : public Observer {
public:
    void observe(const Event& event) override {
        if (event.kind == EventKind::Complete) {
            jobs_.push_back(*event.job);
        }
    }

    /// By task, then by release.
    std::vector<JobRecord> take() {
        std::ranges::stable_sort(jobs_, {}, &JobRecord::task);
        return std::exchange(jobs_, {});
    }

private:
    std::vector<JobRecord> jobs_;
};

/// Keeps every event that concerns a job.
class EventLog final : public Observer {
public:
    struct Entry {
        Time time;
        TaskId task;
        EventKind kind;
        std::vector<Claim> claims;
        std::vector<std::uint32_t> replicas;
        ProcessorId processor;
    };

    void observe(const Event& event) override {
        const bool has_claims = event.kind >= EventKind::Request && event.kind <= EventKind::Unlock;
        const bool has_processor = event.kind == EventKind::Start || event.kind == EventKind::Stop;
        if (event.task) {
            entries_.push_back({event.time,
                                event.task,
                                event.kind,
                                has_claims ? event.step->claims() : std::vector<Claim>{},
                                {event.replicas.begin(), event.replicas.end()},
                                has_processor ? event.processor : ProcessorId{}});
        }
    }

    std::vector<Entry> take() { return std::exchange(entries_, {}); }

private:
    std::vector<Entry> entries_;
};

} // namespace rtlock::sim
