#pragma once

#include "base/fingerprint.hpp"
#include "sim/kernel/checkpoint.hpp"
#include "workloads/resources/sections.hpp"

#include <rtlock/protocols/core/machine.hpp>

#include <span>

namespace rtlock::sim {

/// A job's outermost lock step.
struct Ask {
    RequestName request;
    LockId lock;
    const Section* section = nullptr;
    const Step* step = nullptr;
    protocols::Requester requester;
};

/// One protocol's machines, one per lock, with one request per task, in some runtime. This hides their type
/// from the code that drives them.
class Machines {
public:
    struct Traits {
        protocols::Waiting waiting = protocols::Waiting::Spin;
        bool names_blockers = false;
        bool nests = false; ///< Else a job holds one lock from its outermost lock step to its last unlock.
        bool holds_back = false;   ///< A request may wait before it is issued.
        bool waiters_poll = false; ///< Waiters spin on real threads; nobody else may poll for them.
        bool retries = false;      ///< A waiter is only woken, and has to poll when it runs.
        bool reads_clock = false;
        bool sets_alarms =
            false; ///< A request waits for a time, and may be polled only after all releases at that time.
    };

    virtual ~Machines() = default;

    [[nodiscard]] virtual Traits traits() const = 0;
    virtual void reset(LockId lock) = 0;
    /// These two add simulated machines and their requests.
    virtual void cover(Checkpoint& checkpoint) = 0;
    virtual void describe(Fingerprint& fingerprint) const = 0;

    /// Tells a simulated machine the time.
    virtual void set_clock(LockId lock, Time now) = 0;

    /// Issues the request, and polls it once unless it waits for an alarm.
    virtual protocols::Status issue(const Ask& ask) = 0;
    virtual protocols::Status poll(TaskId task) = 0;
    virtual void release(TaskId task) = 0;

    /// On threads: waits until the request is granted. A request that fails is issued again. Returns the
    /// number of failures.
    virtual std::int64_t await(TaskId task) = 0;
    /// One turn of that wait, for a request that spins. True if it is granted.
    virtual bool spin_once(TaskId task) = 0;

    /// `extend` takes a nested lock step and polls once. `shrink` takes an unlock step other than the last.
    virtual protocols::Status extend(TaskId task, const Step& step) = 0;
    virtual void shrink(TaskId task, const Step& step) = 0;

    virtual bool is_issued(TaskId task) = 0;
    virtual bool is_woken(TaskId task) = 0;
    virtual Time alarm_of(TaskId task) = 0;

    /// Which replicas a granted request has, if the protocol tells.
    virtual std::span<const std::uint32_t> replicas_of(TaskId task) = 0;

    /// The task that a waiting one waits for, or none.
    virtual TaskId blocker(TaskId task) = 0;
};

} // namespace rtlock::sim
