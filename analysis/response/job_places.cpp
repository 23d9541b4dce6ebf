#include "analysis/response/job_places.hpp"

#include "base/ratio_sum.hpp"
#include "workloads/instance/segments.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// A job's place is the latest time in the window at which it can be ready: its release plus its jitter.
class JobPlaces {
public:
    JobPlaces(Delays& delays, TaskId task)
        : delays_(delays), context_(delays.context), priorities_(context_.priorities), task_(task),
          own_(context_.task(task)), tasks_(delays.tasks_of(own_.cluster)),
          final_run_(final_run_of(context_.instance, task)),
          goes_before_peers_(priorities_.has_peers(task) && delays.knowledge().blocks_once_a_window &&
                             std::ranges::none_of(context_.system.tasks, [&](const Task& other) {
                                 return other.cluster == own_.cluster && other.body.suspensions() != 0;
                             })) {}

    [[nodiscard]] bool leaves_out_jobs() const { return final_run_ != zero_time || goes_before_peers_; }

    WorstJob run(Range range) && {
        const FixedPoint longest = longest_window();
        if (!longest.converged()) {
            return {longest};
        }
        WorstJob worst{{FixedPoint::Kind::Converged, zero_time}};
        // No job is done after the longest window, so late places cannot be the worst.
        for (Time place; place < longest.value + own_.jitter &&
                         longest.value + own_.jitter - place > worst.response.value;
             place = next_place(place)) {
            const Time release = place - own_.jitter;
            Window window = window_at(place);
            if (const FixedPoint done = finish(window, std::min(release + range.known, longest_time));
                !done.converged()) {
                return {done};
            }
            if (window.length - release > worst.response.value) {
                worst = {{FixedPoint::Kind::Converged, window.length - release}, window};
            }
        }
        return worst;
    }

private:
    [[nodiscard]] WideInt work_in(const Window& window) const {
        WideInt sum = 0;
        for (const TaskId task : tasks_) {
            sum += at_most_too_long(WideInt{window.waiters(context_, task)} * delays_.demand(task).ns()).ns();
        }
        return sum;
    }

    /// `shape` adapts the window to a length, by which all its work less `spared` has to be done.
    template <class Shape> FixedPoint settle_window(Time start, Time limit, Time spared, Shape shape) {
        Time held;
        return settle(
            start, limit, steps_left_, held,
            [&](Time length) { return work_in(shape(length)) - spared.ns(); },
            [&](Time length) { return delays_.of_busy_window(shape(length)); });
    }

    FixedPoint longest_window() {
        const auto shape = [&](Time length) {
            return priorities_.is_fixed() ? Window{task_, length, own_.arrivals().ready_in(length), true}
                                          : Window::of_all(tasks_.back(), length);
        };
        const Window sample = shape(long_run(delays_, task_));
        RatioSum load;
        load.add(delays_.of_busy_window(sample), sample.length);
        for (const TaskId task : tasks_) {
            load.add(priorities_.is_fixed() && !context_.is_at_least(task, task_) ? zero_time
                                                                                  : delays_.demand(task),
                     context_.task(task).period);
        }
        return load > RatioSum{1} ? FixedPoint{} : settle_window(one_tick, longest_time, zero_time, shape);
    }

    [[nodiscard]] Window window_at(Time place) const {
        Window window{task_, zero_time, own_.arrivals().most_in(place + one_tick), true};
        window.last_of = task_;
        window.ready_by = goes_before_peers_ ? place : never;
        if (!priorities_.is_fixed()) {
            window.first_point = window.last_point = place - own_.jitter + Time{priorities_.level(task_)};
            window.last_tie = priorities_.tie_break(task_);
            for (const TaskId other : tasks_) {
                const bool has_waiters =
                    Time{priorities_.level(other)} - context_.task(other).jitter <= window.last_point;
                window.lowest =
                    has_waiters && context_.is_at_least(window.lowest, other) ? other : window.lowest;
            }
        }
        return window;
    }

    /// The next at which one more job goes first.
    [[nodiscard]] Time next_place(Time place) const {
        Time next = never;
        for (const TaskId other : tasks_) {
            const Task& stated = context_.task(other);
            Time first = other == task_ ? zero_time : zero_time - stated.jitter;
            if (!priorities_.is_fixed() && other != task_) {
                first += own_.jitter + Time{priorities_.level(other) - priorities_.level(task_)} +
                         (priorities_.tie_break(other) < priorities_.tie_break(task_) ? zero_time : one_tick);
            } else if (other != task_ &&
                       !(goes_before_peers_ && priorities_.key(other) == priorities_.key(task_))) {
                continue;
            }
            const Arrivals arrivals = stated.arrivals();
            next = std::min(next, first > place ? first
                                                : first + arrivals.distance_over(
                                                              arrivals.most_in(place - first + one_tick)));
        }
        return next;
    }

    /// Leaves the window as long as it is when the job is done.
    FixedPoint finish(Window& window, Time limit) {
        const auto shape = [&](Time length) -> const Window& {
            window.length = length;
            return window;
        };
        FixedPoint found{FixedPoint::Kind::Converged, one_tick};
        if (final_run_ != zero_time) { // by then it has run for a nanosecond of its final run
            found = settle_window(one_tick, limit, final_run_ - one_tick, shape);
            window.under_way_by = found.value;
        }
        found = found.converged() ? settle_window(found.value, limit, zero_time, shape) : found;
        window.length = found.value;
        return found;
    }

    Delays& delays_;
    const AnalysisContext& context_;
    const PriorityRule& priorities_;
    TaskId task_;
    const Task& own_;
    const std::vector<TaskId>& tasks_;
    Time final_run_;
    bool goes_before_peers_; ///< No later job of a peer runs while the job is pending.
    std::int64_t steps_left_ = most_steps;
};

} // namespace

WorstJob response_at_each_place(Delays& delays, TaskId task, Range range) {
    if (delays.context.task(task).is_preemptive() && !delays.context.priorities.has_peers(task)) {
        return {};
    }
    JobPlaces places{delays, task};
    return places.leaves_out_jobs() ? std::move(places).run(range) : WorstJob{};
}

} // namespace rtlock::analysis
