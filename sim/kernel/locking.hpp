#pragma once

#include "base/fingerprint.hpp"
#include "schedulers/dispatcher.hpp"
#include "sim/kernel/checkpoint.hpp"
#include "workloads/instance/instance.hpp"

#include <memory>
#include <span>

namespace rtlock::sim {

/// What the kernel lets a protocol do to jobs.
class JobControl {
public:
    virtual ~JobControl() = default;

    [[nodiscard]] virtual Time now() const = 0;
    virtual Dispatcher& dispatcher() = 0;

    /// The job's request has entered the protocol's queues.
    virtual void issued(TaskId task) = 0;

    /// The job spins or suspends at its lock step until `grant`.
    virtual void wait(TaskId task, Wait way) = 0;
    virtual void grant(TaskId task) = 0;

    /// Calls Locking::alarm for a waiting job at `time`, or in the current instant if `time` has passed,
    /// after all zero-time steps of that instant.
    virtual void set_alarm(TaskId task, Time time) = 0;

    /// A job that waited takes its lock step again.
    virtual void retry(TaskId task) = 0;

    /// Suspends or resumes a job for a reason other than its own request.
    virtual void hold_back(TaskId task, bool held) = 0;

    /// Moves a job to a cluster in which it runs at that priority, until `bring_home`.
    virtual void send(TaskId task, ClusterId cluster, std::int64_t priority) = 0;
    virtual void bring_home(TaskId task) = 0;

    /// Completes a job whose completion the protocol had put off.
    virtual void complete(TaskId task) = 0;
};

/// A protocol as the kernel sees it.
class Locking {
public:
    virtual ~Locking() = default;

    /// Forgets the last run.
    virtual void start(JobControl& jobs) = 0;
    /// Adds all that a run changes. Only in a simulation.
    virtual void cover(Checkpoint& checkpoint) = 0;
    /// Adds all that decides what the locks do next, given where each job stands. Only in their first run.
    virtual void describe(Fingerprint& fingerprint) const = 0;

    /// Must call JobControl::grant or JobControl::wait for the task.
    virtual void lock(TaskId task, const Step& step) = 0;
    virtual void unlock(TaskId task, const Step& step) = 0;

    /// Polls a spinning job whose request is due, and grants it.
    virtual void alarm(TaskId /*task*/) {}

    /// On real threads: polls a spinning job's request once. True if it is due. It may run concurrently with
    /// all other calls.
    virtual bool spin_once(TaskId /*task*/) { return true; }

    virtual std::span<const std::uint32_t> replicas_of(TaskId /*task*/) { return {}; }

    /// Requests for different resource groups meet in one lock, and so may delay each other.
    [[nodiscard]] virtual bool couples_groups() const = 0;
    /// Holders in different clusters may delay each other even if they share no lock.
    [[nodiscard]] virtual bool couples_clusters() const { return false; }
    /// Which resources share a lock, in each layer.
    [[nodiscard]] virtual std::vector<LockMap> lock_maps() const = 0;
    /// Some jobs wait for each other in a cycle. False also where the locks name no blockers.
    [[nodiscard]] virtual bool has_cycle_of_waits() const = 0;

    /// The calls below are made only if this is true.
    [[nodiscard]] virtual bool watches_jobs() const { return false; }
    virtual void arrived(TaskId /*task*/) {}
    virtual bool may_complete(TaskId /*task*/) { return true; }
    virtual void departed(TaskId /*task*/) {}
    /// The job suspends itself, or is back from that.
    virtual void sleeps(TaskId /*task*/, bool /*is_asleep*/) {}
};

/// Builds a protocol's locks for a system, which must outlive them. Null stands for no locking at all.
using LockingFactory = std::unique_ptr<Locking> (*)(const Instance&);

} // namespace rtlock::sim
