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
        steps_left -= held != zero_time ? steps_per_program : 0;
        if (work(start) + held.ns() <= start.ns()) {
            return found;
        }
    }
}

/// A window so long that the work in it shows the long-run load.
inline Time long_run(const Delays& delays, TaskId task) {
    constexpr std::int64_t periods = 1000;
    Time longest;
    for (const TaskId other : delays.tasks_of(delays.context.cluster(task))) {
        const Task& stated = delays.context.task(other);
        longest = std::max({longest, stated.period, stated.deadline, stated.jitter});
    }
    return periods * std::min(longest, longest_time / periods);
}

/// Where an analysis looks for a bound.
struct Range {
    Time start; ///< No less than `Delays::least_response`.
    Time known; ///< A bound above this one is of no use.
};

/// The longest response among the jobs of a task that are pending without a break, as in Lehoczky's analysis.
/// `finish(jobs, start, limit, steps_left)` bounds when that many are done, from when the first is ready.
/// `keeps_up()` says whether they ever all are; it is asked only if the first job can outlast the period.
template <class Finish, class KeepsUp>
WorstJob longest_response(Delays& delays, TaskId task, Range range, Finish finish, KeepsUp keeps_up) {
    const Task& stated = delays.context.system.tasks[task];
    const Arrivals arrivals = stated.arrivals();
    std::int64_t steps_left = most_steps;
    const auto release_of = [&](std::int64_t job) { return arrivals.distance_over(job - 1) - stated.jitter; };
    const Time start = range.start - stated.jitter;
    FixedPoint done = finish(1, start, std::min(range.known - stated.jitter, release_of(2)), steps_left);
    WorstJob worst{done, Window::of_job(delays.context, task, done.value)};
    worst.response.value += done.converged() ? stated.jitter : zero_time;
    if (done.kind != FixedPoint::Kind::PastLimit || range.known <= arrivals.distance_over(1) || !keeps_up()) {
        return worst;
    }
    worst.response = {FixedPoint::Kind::Converged, zero_time};
    done.value = std::max(release_of(2), delays.demand(task));
    steps_left = delays.take_backlog_steps();
    for (std::int64_t jobs = 1; jobs == 1 || done.value > release_of(jobs); ++jobs) {
        const Time release = release_of(jobs);
        done = finish(jobs, done.value, std::min(release + range.known, longest_time), steps_left);
        if (!done.converged()) {
            const bool is_open = done.gave_up() || release + range.known > longest_time;
            worst.response = {is_open && worst.response.value <= stated.deadline
                                  ? FixedPoint::Kind::GaveUp
                                  : FixedPoint::Kind::PastLimit};
            break;
        }
        if (done.value - release > worst.response.value) {
            worst.response.value = done.value - release;
            worst.window.length = done.value;
            worst.window.jobs = jobs;
        }
    }
    delays.return_backlog_steps(steps_left);
    return worst;
}

} // namespace rtlock::analysis
