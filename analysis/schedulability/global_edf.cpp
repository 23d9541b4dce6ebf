#include "analysis/schedulability/edf.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <span>

namespace rtlock::analysis {
namespace {

/// Close to full utilization, Baruah's test can need more steps than anyone can wait for.
constexpr std::int64_t most_baruah_terms = 100'000'000;

/// The sum of the `count` largest. It reorders the values.
template <class Sum, class Value> Sum sum_of_largest(std::vector<Value>& values, std::int64_t count) {
    const auto end = values.begin() + std::min(count, std::ssize(values));
    std::nth_element(values.begin(), end, values.end(), std::greater{});
    return std::accumulate(values.begin(), end, Sum{0});
}

/// The left side of Theorem 2, for a window of that length which ends at a deadline of `under_analysis`. The
/// cap on each task has the extra tick that discrete time needs.
WideInt interference_within(const Cluster& cluster, const Sporadic& under_analysis, Time window,
                            std::vector<std::int64_t>& carried_in) {
    WideInt sum = 0;
    carried_in.clear();
    for (const Sporadic& task : cluster.tasks) {
        const bool is_under_analysis = &task == &under_analysis;
        const Time own = is_under_analysis ? under_analysis.cost : zero_time;
        const Time cap =
            is_under_analysis ? window - under_analysis.deadline : window - under_analysis.cost + one_tick;
        const Time plain = std::min(cap, task.arrivals().demand(window, task.cost, task.deadline) - own);
        sum += plain.ns();
        carried_in.push_back((std::min(cap, task.arrivals().workload(window, task.cost) - own) - plain).ns());
    }
    return sum + sum_of_largest<WideInt>(carried_in, cluster.processors - 1);
}

/// No longer window can fail, by the paper's Theorem 3. Rounding up only adds windows that pass.
double longest_window(const Cluster& cluster, const Sporadic& under_analysis) {
    constexpr double doubt = 1e-9;
    const auto processors = static_cast<double>(cluster.processors);
    std::vector<double> costs;
    double backlog = processors * static_cast<double>(under_analysis.cost.ns());
    for (const Sporadic& task : cluster.tasks) {
        costs.push_back(static_cast<double>(task.cost.ns()));
        backlog +=
            static_cast<double>((task.period - task.deadline).ns()) * task.arrivals().utilization(task.cost);
    }
    backlog += sum_of_largest<double>(costs, cluster.processors - 1);
    const double idle = processors * (1 - doubt) - cluster.utilization().approximate();
    return idle > 0 ? backlog / idle * (1 + doubt) + 1 : std::numeric_limits<double>::infinity();
}

/// `window_before(time)` is the next window to test below that length.
template <class WindowBefore>
TestResult baruah_test_of(const Cluster& cluster, std::span<const Sporadic> tested,
                          WindowBefore window_before) {
    if (!cluster.is_plausible() || cluster.utilization() == RatioSum{cluster.processors}) {
        return TestResult::Failed;
    }
    std::int64_t terms_left = most_baruah_terms;
    std::vector<std::int64_t> scratch;
    const auto passes = [&](const Sporadic& under_analysis, Time window) {
        terms_left -= std::ssize(cluster.tasks);
        return interference_within(cluster, under_analysis, window, scratch) <=
               WideInt{cluster.processors} * (window - under_analysis.cost).ns();
    };
    // Most sets that fail do so in the shortest window.
    if (!std::ranges::all_of(tested, [&](const Sporadic& task) { return passes(task, task.deadline); })) {
        return TestResult::Failed;
    }
    return test_each(tested, [&](const Sporadic& under_analysis) {
        const double longest = longest_window(cluster, under_analysis);
        if (longest > static_cast<double>(longest_time.ns())) {
            return TestResult::GaveUp;
        }
        // Interference grows with the window, so a window that passes proves a range of shorter ones, as in
        // QPA.
        Time window = window_before(Time{static_cast<std::int64_t>(longest)} + one_tick);
        while (window > under_analysis.deadline) {
            const WideInt needed =
                under_analysis.cost.ns() +
                (interference_within(cluster, under_analysis, window, scratch) + cluster.processors - 1) /
                    cluster.processors;
            terms_left -= std::ssize(cluster.tasks);
            if (needed > window.ns() || terms_left < 0) {
                return needed > window.ns() ? TestResult::Failed : TestResult::GaveUp;
            }
            window = window_before(Time{static_cast<std::int64_t>(needed)});
        }
        return TestResult::Passed;
    });
}

} // namespace

TestResult baruah_test(const Cluster& cluster) {
    return baruah_test_of(cluster, cluster.tasks,
                          [&](Time time) { return last_deadline_before(cluster, time); });
}

TestResult baruah_test_for(const Cluster& cluster, TaskId task) {
    return baruah_test_of(cluster, {&*std::ranges::find(cluster.tasks, task, &Sporadic::id), 1},
                          [](Time time) { return time - one_tick; });
}

TestResult bcl_test(const Cluster& cluster) {
    const auto passes = [&](const Sporadic& under_analysis) {
        const Time slack = under_analysis.deadline - under_analysis.cost;
        WideInt interference = 0;
        bool one_fits_the_slack = false;
        for (const Sporadic& task : cluster.tasks) {
            const Time work = &task == &under_analysis
                                  ? zero_time
                                  : task.arrivals().workload(under_analysis.deadline, task.cost);
            interference += std::min(work, slack).ns();
            one_fits_the_slack = one_fits_the_slack || (work > zero_time && work <= slack);
        }
        const WideInt room = WideInt{cluster.processors} * slack.ns();
        return interference < room || (interference == room && one_fits_the_slack);
    };
    return passed_if(cluster.is_plausible() && std::ranges::all_of(cluster.tasks, passes));
}

std::vector<Time> tardy_response_times(const Cluster& cluster) {
    std::vector<Time> responses(cluster.tasks.size(), never);
    if (!cluster.is_plausible() || cluster.tasks.empty()) {
        return responses;
    }
    const RatioSum utilization = cluster.utilization();
    std::size_t busy = 0; // Λ = ⌈U⌉ − 1
    while (RatioSum{static_cast<std::int64_t>(busy) + 1} < utilization) {
        ++busy;
    }
    std::vector<Sporadic> tasks = cluster.tasks;
    std::ranges::sort(tasks, std::greater{}, &Sporadic::cost);
    Time backlog = zero_time - tasks.back().cost;
    for (std::size_t index = 0; index < busy; ++index) {
        backlog = checked_sum(backlog, tasks[index].cost);
    }
    std::ranges::sort(tasks, [](const Sporadic& left, const Sporadic& right) {
        return WideInt{left.cost.ns()} * right.period.ns() > WideInt{right.cost.ns()} * left.period.ns();
    });
    // The least whole x with x·(m − the Λ − 1 largest utilizations) ≥ backlog.
    Time low;
    for (Time high = backlog; low < high;) {
        const Time middle = low + (high - low) / 2;
        RatioSum work;
        work.add(backlog, one_tick);
        for (std::size_t index = 0; index + 1 < busy; ++index) {
            work.add(tasks[index].cost, tasks[index].period, middle.ns());
        }
        const bool is_enough = work <= RatioSum{}.add(middle, one_tick, cluster.processors);
        high = is_enough ? middle : high;
        low = is_enough ? low : middle + one_tick;
    }
    const bool never_late = cluster.processors == 1 || std::ssize(tasks) <= cluster.processors;
    std::ranges::transform(cluster.tasks, responses.begin(), [&](const Sporadic& task) {
        return never_late ? task.deadline : checked_sum(task.deadline, low + task.cost);
    });
    return responses;
}

} // namespace rtlock::analysis
