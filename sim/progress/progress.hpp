#pragma once

#include "sim/kernel/locking.hpp"

namespace rtlock::sim {

/// Decides who runs while jobs hold and wait for locks. Who gets a lock next is the protocol's business.
/// This base class does nothing, which is the progress mechanism of a plain semaphore.
class Progress {
public:
    /// True if the mechanism relies on `waits_for`, which is called only for locks that name blockers.
    static constexpr bool follows_blockers = false;

    virtual ~Progress() = default;

    /// Forgets the last run.
    void start(JobControl& jobs) {
        jobs_ = &jobs;
        dispatcher_ = &jobs.dispatcher();
        reset();
    }

    /// Adds what it knows beyond where each job stands and what the dispatcher knows.
    virtual void describe(Fingerprint& /*fingerprint*/) const {}

    /// A job wants to begin an outermost critical section. If the answer is no, it is suspended until this
    /// mechanism calls `retry`.
    virtual bool begin_section(TaskId /*task*/, LockId /*lock*/) { return true; }
    virtual void end_section(TaskId /*task*/) {}

    virtual void waits(TaskId /*task*/) {}
    virtual void granted(TaskId /*task*/) {}

    /// A lock step has been granted, or an unlock step taken. Called for nested steps only if the lock
    /// supports nesting.
    virtual void holdings_changed(TaskId /*task*/, const Step& /*step*/) {}

    /// True if a spinning job may be preempted. Its grant then cannot wait until the job itself polls.
    [[nodiscard]] virtual bool preempts_spinners() const { return false; }

    /// As in Locking.
    [[nodiscard]] virtual bool couples_clusters() const { return false; }

    /// `runner` is the job at the end of the waiter's chain of blockers, if there is one.
    virtual void waits_for(TaskId /*waiter*/, TaskId /*runner*/) {}

    /// As in Locking.
    [[nodiscard]] virtual bool watches_jobs() const { return false; }
    virtual void arrived(TaskId /*task*/) {}
    virtual bool may_complete(TaskId /*task*/) { return true; }
    virtual void departed(TaskId /*task*/) {}
    virtual void sleeps(TaskId /*task*/, bool /*is_asleep*/) {}

protected:
    virtual void reset() {}
    [[nodiscard]] JobControl& jobs() const { return *jobs_; }
    [[nodiscard]] Dispatcher& dispatcher() const { return *dispatcher_; }

private:
    JobControl* jobs_ = nullptr;
    Dispatcher* dispatcher_ = nullptr;
};

} // namespace rtlock::sim
