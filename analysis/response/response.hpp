#pragma once

#include "analysis/fixed_point.hpp"
#include "analysis/response/delays.hpp"
#include "analysis/response/method.hpp"

namespace rtlock::analysis {

/// A bound on a response time, and the window that ends when the worst job is done.
struct WorstJob {
    FixedPoint response;
    Window window = {};
};

struct Response {
    Time bound = unbounded;
    Method method = Method::None;
    bool gave_up = false; ///< Some method ran out of steps, and might have found a lower bound with more.

    Window window = {};

    void improve(const WorstJob& found, Method by) {
        gave_up = gave_up || found.response.gave_up();
        if (found.response.converged() && found.response.value < bound) {
            bound = found.response.value;
            method = by;
            window = found.window;
        }
    }
};

/// The steps that one task's analysis may take. Close to full utilization it could need more than anyone can
/// wait for.
inline constexpr std::int64_t most_steps = 1'000'000;
/// Solving a blocking program counts as this many.
inline constexpr std::int64_t steps_per_program = 100;

/// A time by which all `work` and `blocking` of a window fit into it: the least from `start` on. Blocking is
/// costly to compute, so it is `held` while the work settles. That starts at no more than the result.
template <class Work, class Blocking>
FixedPoint settle(Time start, Time limit, std::int64_t& steps_left, Time& held, Work work,
                  Blocking blocking) {
    for (;;) {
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
/// it is asked only if the first job can outlast the period. It stops at a response longer than the `known`
/// bound.
template <class Finish, class KeepsUp>
WorstJob longest_response(const AnalysisContext& context, TaskId task, Time start, Time known, Finish finish,
                          KeepsUp keeps_up) {
    const Arrivals arrivals = context.system.tasks[task].arrivals();
    FixedPoint done = finish(1, start, std::min(known, arrivals.distance_over(1)));
    WorstJob worst{done, Window::of_job(context, task, done.value)};
    if (done.kind != FixedPoint::Kind::PastLimit || known <= arrivals.distance_over(1) || !keeps_up()) {
        return worst;
    }
    worst.response = {FixedPoint::Kind::Converged, zero_time};
    done.value = arrivals.distance_over(1);
    for (std::int64_t jobs = 1; jobs == 1 || done.value > arrivals.distance_over(jobs - 1); ++jobs) {
        const Time limit = known + arrivals.distance_over(jobs - 1);
        done = finish(jobs, done.value, std::min(limit, longest_time));
        if (!done.converged()) {
            return {limit > longest_time ? FixedPoint{FixedPoint::Kind::GaveUp} : done};
        }
        if (const Time response = done.value - arrivals.distance_over(jobs - 1);
            response > worst.response.value) {
            worst.response.value = response;
            worst.window.length = done.value;
            worst.window.jobs = jobs;
        }
    }
    return worst;
}

} // namespace rtlock::analysis
