#pragma once

#include "experiments/check.hpp"

#include <span>

namespace rtlock::reports {

/// What is known of one task's deadline.
enum class DeadlineVerdict : std::uint8_t { Met, InDoubt, Missed };
inline constexpr EnumNames<DeadlineVerdict, 3> deadline_verdict_names{"verdict",
                                                                      {"met", "in doubt", "missed"}};

/// One protocol with one of its bounds. It points into the results of a check.
struct Candidate {
    const ProtocolCheck* check = nullptr;
    const BoundCheck* bound = nullptr;
    bool has_finding =
        false; ///< A schedule exceeds one of its bounds, refutes its verdict or trips a monitor.

    /// "omip", or "omip/coarse" for another bound than the default.
    [[nodiscard]] std::string label() const;
    [[nodiscard]] CheckOutcome outcome() const { return bound->outcome; }
    [[nodiscard]] const Task& task(TaskId id) const { return bound->analysis.instance->system.tasks[id]; }
    [[nodiscard]] Time response_bound(TaskId id) const { return bound->analysis.verdict.response_bounds[id]; }
    /// Zero if no job of the task was run. A miss off an explored grid counts.
    [[nodiscard]] Time response_found(TaskId id) const;
    [[nodiscard]] bool deadlocks(TaskId id) const {
        return check->deadlocks() && check->broken->leaves_pending(id);
    }
    [[nodiscard]] DeadlineVerdict verdict(TaskId id) const;
    [[nodiscard]] std::vector<TaskId> tasks_that_are(DeadlineVerdict wanted) const;

    /// The task whose response is longest for its deadline: the response found if some task misses, and else
    /// the bound.
    [[nodiscard]] TaskId critical_task() const;
    /// The critical task's longest response. There has to be a miss, or else this is the deadlock.
    [[nodiscard]] const Witness& critical_miss() const {
        return check->miss ? *check->worst_response(critical_task()) : *check->broken;
    }

    [[nodiscard]] bool rests_on_refuted_bound() const {
        return bound->analysis.bound->standing == analysis::Standing::Refuted;
    }
};

/// Candidates that behave alike: they share the outcome, the critical task and the tasks in trouble, and the
/// critical task's figures are within 2%.
struct Rank {
    std::vector<Candidate> alike;
    TaskId critical;
    Time highest_bound; ///< Of the critical task's response. So it holds for each of the candidates.
    Time lowest_bound;
    Time least_found; ///< Each of them reaches it.
};

/// Best first: schedulable, undecided, unschedulable, and within those by the critical task's share of its
/// deadline.
std::vector<Rank> ranking(std::span<const ProtocolCheck> checks);

/// The time as a share of the deadline. Infinite for `never`, and zero without a deadline.
double share_of(Time time, Time deadline);

} // namespace rtlock::reports
