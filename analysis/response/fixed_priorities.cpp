#include "analysis/response/fixed_priorities.hpp"

#include "base/ratio_sum.hpp"

#include <algorithm>
#include <ranges>

namespace rtlock::analysis {
namespace {

/// With its peers.
std::vector<TaskId> tasks_above(const Delays& delays, TaskId task) {
    std::vector<TaskId> above;
    for (const TaskId other : delays.tasks_of(delays.context.cluster(task))) {
        if (!delays.context.is_at_least(other, task)) {
            break;
        }
        if (other != task) {
            above.push_back(other);
        }
    }
    return above;
}

WideInt work_of(std::int64_t jobs, Time cost) {
    return std::min<WideInt>(WideInt{jobs} * cost.ns(), too_long.ns());
}

} // namespace

WorstJob busy_window_response(Delays& delays, TaskId task, Range range) {
    const PerTask<Task>& tasks = delays.context.system.tasks;
    const std::vector<TaskId> higher = tasks_above(delays, task);
    Time held;
    const auto blocking = [&](std::int64_t jobs, Time length) {
        return delays.of_busy_window({task, length, jobs, true});
    };
    const auto finish = [&](std::int64_t jobs, Time from, Time limit, std::int64_t& steps_left) {
        const auto work = [&](Time length) {
            WideInt sum = work_of(jobs, delays.demand(task));
            for (const TaskId other : higher) {
                sum += work_of(tasks[other].arrivals().ready_in(length), delays.demand(other));
            }
            return sum;
        };
        return settle(from, limit, steps_left, held, work,
                      [&](Time length) { return blocking(jobs, length); });
    };
    const auto keeps_up = [&] {
        const Time length = long_run(delays, task);
        RatioSum load;
        load.add(blocking(tasks[task].arrivals().most_in(length), length), length)
            .add(delays.demand(task), tasks[task].period);
        for (const TaskId other : higher) {
            load.add(delays.demand(other), tasks[other].period);
        }
        return load <= RatioSum{1};
    };
    return longest_response(delays, task, range, finish, keeps_up);
}

/// A job that gives way can put off its work to the end of its response time.
WideInt SuspensionAnalysis::work_with_jitter(Time length) const {
    WideInt sum = 0;
    for (const Higher& other : higher_) {
        sum += work_of(other.gives_way ? other.arrivals.most_in(length + other.lateness)
                                       : other.arrivals.ready_in(length),
                       other.cost);
    }
    return sum;
}

/// Chen, Nelissen and Huang's Theorem 1: a task's suspension time may take the place of its lateness, if it
/// is also added to the window of each task above. Any choice of such tasks is safe. Here they are those that
/// gain by it.
WideInt SuspensionAnalysis::work_with_suspensions(Time length) const {
    WideInt sum = 0;
    for (const Higher& other : higher_ | std::views::reverse) {
        std::int64_t jobs = other.arrivals.most_in(length + other.lateness);
        if (other.suspension < other.lateness && other.arrivals.most_in(length + other.suspension) < jobs) {
            length += other.suspension;
            jobs = other.arrivals.most_in(length);
        }
        sum += length > longest_time ? too_long.ns() : work_of(jobs, other.cost);
        length = std::min(length, too_long);
    }
    return sum;
}

WorstJob SuspensionAnalysis::response(TaskId task, Range range) {
    const AnalysisContext& context = delays_.context;
    const Task& own = context.system.tasks[task];
    suspensions_[task] = too_long;
    higher_.clear();
    bool are_in_period = true;
    for (const TaskId other : tasks_above(delays_, task)) {
        const Time cost = delays_.cost(other) - context.instance.hosted_execution(other);
        const bool gives_way = delays_.constraints()->gives_way(other);
        if (gives_way && context.responses[other] >= unbounded) {
            return {};
        }
        const Arrivals arrivals = context.system.tasks[other].arrivals();
        higher_.push_back({arrivals, cost, std::max(zero_time, context.responses[other] - cost),
                           suspensions_[other], gives_way});
        are_in_period = are_in_period && context.responses[other] <= arrivals.distance_over(1) &&
                        !context.priorities.has_peers(other);
    }
    WindowBlocking& program = delays_.program(Delay::All, task);
    Time delay;
    const auto work = [&](std::int64_t jobs, Time length) {
        const bool may_choose = are_in_period && length + own.jitter <= own.period && jobs == 1;
        return work_of(jobs, delays_.demand(task)) +
               (may_choose ? std::min(work_with_jitter(length), work_with_suspensions(length))
                           : work_with_jitter(length));
    };
    const auto finish = [&](std::int64_t jobs, Time from, Time limit, std::int64_t& steps_left) {
        return settle(
            from, limit, steps_left, delay, [&](Time length) { return work(jobs, length); },
            [&](Time length) {
                return program.in({task, length, jobs});
            });
    };
    const auto keeps_up = [&] {
        const Time length = long_run(delays_, task);
        const std::int64_t jobs = own.arrivals().most_in(length);
        return work(jobs, length) + program.in({task, length, jobs}).ns() <= length.ns();
    };
    const WorstJob found = longest_response(delays_, task, range, finish, keeps_up);
    if (found.response.converged()) {
        suspensions_[task] =
            delay + context.instance.hosted_execution(task) + own.body.suspension() + own.jitter;
    }
    return found;
}

} // namespace rtlock::analysis
