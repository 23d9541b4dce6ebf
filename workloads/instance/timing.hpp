#pragma once

#include "workloads/resources/locality.hpp"

namespace rtlock {

/// What a job's own requests do to its hold on a processor.
enum class LockWaits : std::uint8_t {
    Ignored,
    InPlace, ///< It spins, or never has to wait.
    GiveWay,
};

/// How long a task's steps can take where that is not their stated execution. The context switches that a
/// step can cause count as its time.
struct Timing {
    std::vector<Time> steps; ///< Each on the slowest processor that may run it, and with its suspension.
    Time total;              ///< Without suspensions.
    Time hosted;             ///< The part of the total that runs on hosts.
    Time on_fastest;         ///< The total if what scales with speed runs on its cluster's fastest processor.
};

/// For each step, whether speed matters to it: not while a resource with `scalable: false` is held.
std::vector<bool> scalable_steps(const System& system, const Task& task);

/// Whether the tasks' times are other than stated, or partly spent on hosts.
bool needs_timing(const System& system, ExecutionSite site);

/// For each task of a partitioned system, so that every bound sees a blocker on the slowest processor that it
/// may use. Empty if no timing is needed. Throws TimeOverflow.
PerTask<Timing> timing_of(const System& system, ExecutionSite site, LockWaits waits);

/// The longest that one context switch takes, with a migration if there can be one.
Time longest_switch(const System& system, ExecutionSite site);

/// Whether lock and unlock steps can cause context switches, or follow one that is not paid yet.
bool switches_at_locks(const System& system, ExecutionSite site, LockWaits waits);

} // namespace rtlock
