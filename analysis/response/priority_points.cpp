#include "analysis/response/priority_points.hpp"

#include "base/ratio_sum.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

/// A job's priority, counted from the start of its busy window.
struct Point {
    Time time;
    std::uint32_t tie = 0;

    auto operator<=>(const Point&) const = default;
};

/// A job is done when the busy window of all jobs up to its point ends. That end less the point is the job's
/// lateness. It depends on the point alone, so one pass over the points serves all tasks.
class PointAnalysis {
public:
    PointAnalysis(Delays& delays, ClusterId cluster)
        : delays_(delays), context_(delays.context), tasks_(delays.tasks_of(cluster)), lowest_(tasks_.size()),
          lateness_(tasks_.size(), zero_time - 2 * too_long), worst_windows_(tasks_.size()),
          steps_left_(most_steps * std::min<std::int64_t>(10, std::ssize(tasks_))) {
        std::ranges::stable_sort(tasks_, {}, [&](TaskId task) { return first_point_of(task); });
        for (std::size_t index = 0; index < tasks_.size(); ++index) {
            const bool is_lower =
                index == 0 || level(index) >= Time{context_.priorities.level(lowest_[index - 1])};
            lowest_[index] = is_lower ? tasks_[index] : lowest_[index - 1];
        }
    }

    std::vector<WorstJob> run() && {
        std::vector<WorstJob> responses(tasks_.size());
        if (!keeps_up()) {
            return responses;
        }
        const bool is_bounded = bound_lateness();
        const std::vector<TaskId>& by_level = delays_.tasks_of(context_.cluster(tasks_.front()));
        for (std::size_t index = 0; index < tasks_.size(); ++index) {
            const Time response = lateness_[index] + level(index);
            WorstJob& worst = responses[static_cast<std::size_t>(std::ranges::find(by_level, tasks_[index]) -
                                                                 by_level.begin())];
            worst.window = worst_windows_[index];
            worst.response = is_bounded && response <= longest_time
                                 ? FixedPoint{FixedPoint::Kind::Converged, response}
                                 : FixedPoint{FixedPoint::Kind::GaveUp};
        }
        return responses;
    }

    bool meets_deadlines() && {
        for (std::size_t index = 0; index < tasks_.size(); ++index) {
            lateness_[index] = context_.system.tasks[tasks_[index]].deadline - level(index);
        }
        const std::vector<Time> allowed = lateness_;
        if (!keeps_up()) {
            return false;
        }
        const FixedPoint longest = end_of_window(tasks_.size() - 1, past_all);
        for (std::size_t lowest = 0; lowest < tasks_.size() && longest.converged(); ++lowest) {
            cover(lowest, first_point(lowest), longest.value);
            if (lateness_ != allowed) {
                return false;
            }
        }
        return longest.converged() && cover_later_points(longest.value) && lateness_ == allowed;
    }

private:
    static constexpr Point past_all{3 * longest_time, std::numeric_limits<std::uint32_t>::max()};

    [[nodiscard]] Time level(std::size_t index) const {
        return Time{context_.priorities.level(tasks_[index])};
    }

    /// Of a job that is ready at time zero, and was released as long before that as it can be.
    [[nodiscard]] Point first_point_of(TaskId task) const {
        return {Time{context_.priorities.level(task)} - context_.task(task).jitter,
                context_.priorities.tie_break(task)};
    }
    [[nodiscard]] Point first_point(std::size_t index) const { return first_point_of(tasks_[index]); }

    /// For the jobs whose points lie between `first` and `last`, where only the tasks up to `lowest` have
    /// any.
    [[nodiscard]] Window window(std::size_t lowest, Time first, Point last, Time length) const {
        return {lowest_[lowest], length, 0, true, first, last.time, last.tie};
    }

    [[nodiscard]] WideInt work(const Window& window) const {
        WideInt sum = 0;
        for (const TaskId task : tasks_) {
            sum += std::min<WideInt>(WideInt{window.waiters(context_, task)} * delays_.demand(task).ns(),
                                     too_long.ns());
        }
        return sum;
    }

    WideInt demand(const Window& window) {
        steps_left_ -= delays_.constraints() != nullptr ? steps_per_program : 1;
        return work(window) + delays_.of_busy_window(window).ns();
    }

    bool keeps_up() {
        const Time length = long_run(delays_, tasks_.front());
        RatioSum load;
        load.add(delays_.of_busy_window(window(tasks_.size() - 1, past_all.time, past_all, length)), length);
        for (const TaskId task : tasks_) {
            load.add(delays_.demand(task), context_.system.tasks[task].period);
        }
        return load <= RatioSum{1};
    }

    FixedPoint end_of_window(std::size_t lowest, Point point) {
        const auto of = [&](Time length) { return window(lowest, point.time, point, length); };
        Time held;
        return settle(
            one_tick, longest_time, steps_left_, held, [&](Time length) { return work(of(length)); },
            [&](Time length) { return delays_.of_busy_window(of(length)); });
    }

    /// A task that loses the tie is released a nanosecond later to get behind that point.
    void note_end(std::size_t lowest, Point point, Time end) {
        for (std::size_t index = 0; index <= lowest; ++index) {
            const Time later = first_point(index).tie < point.tie ? one_tick : zero_time;
            if (end - point.time - later > lateness_[index]) {
                lateness_[index] = end - point.time - later;
                worst_windows_[index] = window(lowest, point.time, point, end);
            }
        }
    }

    [[nodiscard]] Time least_lateness(std::size_t lowest) const {
        return std::ranges::min(std::span{lateness_}.first(lowest + 1));
    }

    /// The last point before `end` of jobs that arrive as fast as they may from time zero.
    [[nodiscard]] Point point_before(Point end) const {
        Point last{zero_time - past_all.time};
        for (std::size_t index = 0; index < tasks_.size(); ++index) {
            const Point first = first_point(index);
            const Time before = end.time + (first.tie < end.tie ? one_tick : zero_time);
            if (first.time < before) {
                const Arrivals arrivals = context_.task(tasks_[index]).arrivals();
                last = std::max(last, {arrivals.last_deadline_before(before, first.time), first.tie});
            }
        }
        return last;
    }

    bool bound_lateness() {
        const std::size_t last = tasks_.size() - 1;
        const FixedPoint longest = end_of_window(last, past_all);
        // The first points usually have the greatest lateness, and knowing that lets the pass skip most
        // others.
        for (std::size_t lowest = 0; lowest <= last && longest.converged(); ++lowest) {
            const FixedPoint end = end_of_window(lowest, first_point(lowest));
            if (!end.converged()) {
                return false;
            }
            note_end(lowest, first_point(lowest), end.value);
        }
        return longest.converged() && cover_later_points(longest.value);
    }

    /// All but the tasks' first points. `longest` is the longest busy window.
    bool cover_later_points(Time longest) {
        const std::size_t last = tasks_.size() - 1;
        // From there on, every job that can be pending in the window is a waiter.
        Point end{longest + Time{context_.priorities.level(lowest_[last])} + one_tick};
        for (std::size_t lowest = last + 1; lowest-- > 0; end = first_point(lowest)) {
            Point point = point_before(end);
            while (point > first_point(lowest) && steps_left_ > 0) {
                point = point_before(cover(lowest, point, longest));
            }
        }
        return steps_left_ > 0;
    }

    /// Raises the lateness to that of the point. Returns the first point from which all up to this one are
    /// covered.
    Point cover(std::size_t lowest, Point point, Time longest) {
        Time end = std::min(point.time + least_lateness(lowest), longest);
        if (const WideInt needed =
                end > zero_time ? demand(window(lowest, point.time, point, end)) : too_long.ns();
            needed <= end.ns()) {
            end = at_most_too_long(needed);
        } else if (const FixedPoint found = end_of_window(lowest, point); found.converged()) {
            end = found.value;
            note_end(lowest, point, end);
        } else {
            steps_left_ = 0;
            return point;
        }
        // Earlier points have fewer waiters, as in QPA. But they have more lower-priority jobs, which may
        // block.
        const Time lateness = least_lateness(lowest);
        Time first = std::max(first_point(lowest).time, end - lateness);
        for (int tries = 3; tries > 0 && first < point.time; --tries) {
            if (demand(window(lowest, first, point, end)) <= end.ns()) {
                return {first};
            }
            first += (point.time - first + one_tick) / 2;
            end = std::min(first + lateness, longest_time);
        }
        return point;
    }

    Delays& delays_;
    const AnalysisContext& context_;
    std::vector<TaskId> tasks_;  ///< By their first points.
    std::vector<TaskId> lowest_; ///< Of the tasks up to each, the one with the lowest preemption level.
    std::vector<Time> lateness_; ///< Of each task: its response time less its level.
    std::vector<Window> worst_windows_;
    std::int64_t steps_left_;
};

} // namespace

std::vector<WorstJob> priority_point_responses(Delays& delays, ClusterId cluster) {
    return PointAnalysis{delays, cluster}.run();
}

bool priority_points_meet_deadlines(Delays& delays, ClusterId cluster) {
    return PointAnalysis{delays, cluster}.meets_deadlines();
}

} // namespace rtlock::analysis
