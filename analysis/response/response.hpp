#pragma once

#include "analysis/fixed_point.hpp"
#include "analysis/response/delays.hpp"
#include "analysis/response/method.hpp"

namespace rtlock::analysis {

struct Response {
    Time bound = unbounded;
    Method method = Method::None;
    bool gave_up = false; ///< Some method ran out of steps, and might have found a lower bound with more.

    void improve(const FixedPoint& found, Method by) {
        gave_up = gave_up || found.gave_up();
        if (found.converged() && found.value < bound) {
            bound = found.value;
            method = by;
        }
    }
};

/// The steps that one task's analysis may take. Close to full utilization it could need more than anyone can
/// wait for.
inline constexpr std::int64_t most_steps = 1'000'000;
/// Solving a blocking program counts as this many.
inline constexpr std::int64_t steps_per_program = 100;

/// A time by which all `work` and `blocking` of a window fit into it: the least from `start` on. Blocking is
/// costly to compute, so it is held while the work settles.
template <class Work, class Blocking>
FixedPoint settle(Time start, Time limit, std::int64_t& steps_left, Work work, Blocking blocking) {
    for (Time held;;) {
        const FixedPoint found = least_fixed_point(start, limit, steps_left,
                                                   [&](Time length) { return work(length) + held.ns(); });
        if (!found.converged()) {
            return found;
        }
        start = found.value;
        held = blocking(start);
        if (work(start) + held.ns() <= start.ns()) {
            return found;
        }
        steps_left -= steps_per_program;
    }
}

/// A window so long that the work in it shows the long-run load.
inline Time long_run(const Delays& delays, TaskId task) {
    constexpr std::int64_t periods = 1000;
    Time longest;
    for (const TaskId other : delays.tasks_of(delays.context.cluster(task))) {
        longest = std::max({longest, delays.context.system.tasks[other].period,
                            delays.context.system.tasks[other].deadline});
    }
    return periods * std::min(longest, longest_time / periods);
}

/// The longest response among the jobs of a task that are pending without a break, as in Lehoczky's analysis.
/// `finish(jobs, start, limit)` bounds when that many are done. `keeps_up()` says whether they ever all are;
/// it is asked only if the first job can outlast the period.
template <class Finish, class KeepsUp>
FixedPoint longest_response(const Task& task, Time start, Finish finish, KeepsUp keeps_up) {
    FixedPoint done = finish(1, start, task.arrivals().distance_over(1));
    if (done.kind != FixedPoint::Kind::PastLimit || !keeps_up()) {
        return done;
    }
    Time worst;
    done.value = start;
    for (std::int64_t jobs = 1;; ++jobs) {
        done = finish(jobs, done.value, longest_time);
        if (!done.converged()) {
            return {FixedPoint::Kind::GaveUp};
        }
        worst = std::max(worst, done.value - task.arrivals().distance_over(jobs - 1));
        if (done.value <= task.arrivals().distance_over(jobs)) {
            return {FixedPoint::Kind::Converged, worst};
        }
    }
}

} // namespace rtlock::analysis
