#include "analysis/verdict.hpp"

#include "analysis/schedulability/response_times.hpp"
#include "analysis/schedulability/suspension_aware.hpp"
#include "base/log.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <functional>

namespace rtlock::analysis {
namespace {

/// A body that ends in steps that take no time needs a processor once more after its last run, and the
/// tests know only work that takes time.
bool may_end_empty(const Task& task) {
    if (const ShortForm* form = task.body.short_form()) {
        // A short-form job may run any of its sections last, with no execution after it.
        return std::ranges::count(form->requests, zero_time, &ShortRequest::length) != 0;
    }
    bool ends_empty = false;
    for (const Step& step : task.body.steps()) {
        ends_empty =
            step.match([](const RunStep& run) { return run.length == zero_time; },
                       [](const LockStep&) { return true; }, [&](const UnlockStep&) { return ends_empty; });
    }
    return ends_empty;
}

Sporadic sporadic_for(const AnalysisContext& context, const BlockingTerms& blocking, TaskId id, Costs costs) {
    const Task& task = context.system.tasks[id];
    const Time execution = costs == Costs::OnFastest ? context.instance.execution_on_fastest(id)
                                                     : context.instance.longest_execution(id);
    Sporadic sporadic{execution + (may_end_empty(task) ? one_tick : zero_time) + blocking.total(id),
                      task.period, task.deadline, context.priorities.level(id), id};
    if (costs == Costs::Split) {
        const Time hosted = context.instance.hosted_execution(id);
        sporadic.own_delay = hosted + blocking.total(id) - blocking.part(id, Cause::BusyWait);
        sporadic.cost -= sporadic.own_delay;
        sporadic.suspends = blocking.suspends(id);
    }
    return sporadic;
}

PerCluster<Cluster> inflated_clusters(const AnalysisContext& context, const BlockingTerms& blocking,
                                      Costs costs) {
    const Platform& platform = context.system.platform;
    PerCluster<Cluster> clusters(platform.clusters(),
                                 {context.cluster_size(), context.priorities.is_fixed(), {}});
    if (!platform.speeds.empty()) {
        for (const ClusterId cluster : clusters.ids()) {
            clusters[cluster].speeds = platform.speeds_of(cluster);
        }
    }
    for (const TaskId id : context.tasks()) {
        clusters[context.cluster(id)].tasks.push_back(sporadic_for(context, blocking, id, costs));
    }
    return clusters;
}

BlockingTerms compute(const AnalysisContext& context, const Bound& bound, TaskId explained) {
    const LoggedStep logged{[&] { return fmt::format("computing the bound {}", bound.name); }};
    BlockingTerms blocking{context.system.tasks.size(), explained};
    bound.compute(context, blocking);
    return blocking;
}

TestResult run_test(const SchedulabilityTest& test, const PerCluster<Cluster>& clusters) {
    const LoggedStep logged{[&] { return fmt::format("running the test {}", test.name); }};
    return test_each(clusters, test.run);
}

void assume_deadlines(AnalysisContext& context) {
    for (const TaskId task : context.tasks()) {
        context.responses[task] = context.system.tasks[task].deadline;
    }
}

/// Raises the assumed response times until they cover those that `responses_in` finds with the blocking that
/// follows from them. Failed if it finds none for some task.
template <class ResponsesIn>
TestResult raise_responses(AnalysisContext& context, const Bound& bound, Costs costs,
                           ResponsesIn responses_in) {
    constexpr int most_rounds = 1000;
    for (int round = 0; round < most_rounds; ++round) {
        bool raised = false;
        for (const Cluster& cluster : inflated_clusters(context, compute(context, bound, {}), costs)) {
            const std::vector<Time> found = responses_in(cluster);
            if (std::ranges::count(found, never) != 0) {
                return TestResult::Failed;
            }
            for (std::size_t index = 0; index < found.size(); ++index) {
                Time& assumed = context.responses[cluster.tasks[index].id];
                raised = raised || found[index] > assumed;
                assumed = std::max(assumed, found[index]);
            }
        }
        if (!raised) {
            return TestResult::Passed;
        }
    }
    return TestResult::GaveUp;
}

/// Iterates the response times, starting from the WCETs. A task without a response time is assumed to meet
/// its deadline, which the test then has to show. False if the iteration gave up; then all response times are
/// taken to be the deadlines.
bool iterate_responses(AnalysisContext& context, const Bound& bound, const SchedulabilityTest& test) {
    const bool aware = test.costs == Costs::Split && context.priorities.is_fixed();
    for (const TaskId task : context.tasks()) {
        context.responses[task] =
            std::min(context.instance.longest_execution(task), context.system.tasks[task].deadline);
    }
    const auto up_to_deadlines = [&](const Cluster& cluster) {
        std::vector<Time> responses;
        for (const FixedPoint& found :
             aware ? suspension_aware_responses(cluster) : response_times(cluster)) {
            responses.push_back(std::min(found.value, cluster.tasks[responses.size()].deadline));
        }
        return responses;
    };
    if (raise_responses(context, bound, aware ? Costs::Split : Costs::Inflated, up_to_deadlines) ==
        TestResult::Passed) {
        return true;
    }
    assume_deadlines(context);
    return false;
}

/// `at_least` starts without blocking, and `at_most` with the bound's cheap ceilings. Both get the exact
/// blocking of one task after another, largest difference in utilization first, until they agree on the
/// verdict.
TestResult settle(Cluster& at_least, Cluster& at_most, const PiecewiseBound& bound,
                  const SchedulabilityTest& test) {
    const auto doubt = [&](std::size_t index) {
        const Sporadic& task = at_most.tasks[index];
        return task.arrivals().utilization(task.cost - at_least.tasks[index].cost);
    };
    while (test.run(at_most) != TestResult::Passed) {
        if (const TestResult at_best = test.run(at_least); at_best != TestResult::Passed) {
            return at_best;
        }
        std::size_t next = 0;
        for (std::size_t index = 1; index < at_most.tasks.size(); ++index) {
            next = doubt(index) > doubt(next) ? index : next;
        }
        at_least.tasks[next].cost += bound.value(at_least.tasks[next].id);
        at_most.tasks[next].cost = at_least.tasks[next].cost;
    }
    return TestResult::Passed;
}

} // namespace

TestResult test_result(AnalysisContext& context, const Bound& bound, const Bound& job_bound,
                       const SchedulabilityTest& test, Responses responses) {
    if (bound.piecewise == nullptr || responses != Responses::Deadline || !test.is_monotonic) {
        return judge(context, bound, job_bound, test, responses).result;
    }
    assume_deadlines(context);
    const PiecewiseBound piecewise = bound.piecewise(context);
    PerCluster<Cluster> at_least =
        inflated_clusters(context, BlockingTerms{context.system.tasks.size()}, test.costs);
    PerCluster<Cluster> at_most = at_least;
    std::vector<std::pair<double, ClusterId>> by_load;
    for (const ClusterId cluster : at_most.ids()) {
        double load = 0;
        for (Sporadic& task : at_most[cluster].tasks) {
            task.cost += piecewise.ceiling(task.id);
            load += task.arrivals().utilization(task.cost);
        }
        by_load.emplace_back(load, cluster);
    }
    std::ranges::sort(by_load, std::greater{}); // the likeliest to fail first
    return test_each(by_load, [&](const auto& entry) {
        return settle(at_least[entry.second], at_most[entry.second], piecewise, test);
    });
}

Verdict judge(AnalysisContext& context, const Bound& bound, const Bound& job_bound,
              const SchedulabilityTest& test, Responses responses, TaskId explained) {
    const bool of_whole_jobs = bounds_whole_job(bound.measure);
    const Bound& tested = of_whole_jobs ? bound : job_bound;
    TestResult tardiness = TestResult::Passed;
    bool iteration_gave_up = false;
    assume_deadlines(context);
    if (test.allows_misses()) {
        tardiness = raise_responses(context, tested, test.costs, test.late_responses);
    } else if (responses == Responses::Iterate) {
        iteration_gave_up = !iterate_responses(context, tested, test);
    }
    Verdict verdict{compute(context, bound, explained), context.responses};
    const auto clusters = of_whole_jobs
                              ? inflated_clusters(context, verdict.blocking, test.costs)
                              : inflated_clusters(context, compute(context, job_bound, {}), test.costs);
    verdict.result = tardiness != TestResult::Passed ? tardiness : run_test(test, clusters);
    if (iteration_gave_up) {
        verdict.blocking.note("iterating the response times gave up at its limit of rounds, so the deadlines "
                              "stand in for them");
        verdict.result = verdict.result == TestResult::Passed ? TestResult::Passed : TestResult::GaveUp;
    }
    if (verdict.result == TestResult::GaveUp) {
        verdict.blocking.note(
            "the analysis gave up at a limit on its steps, so the system may or may not be schedulable");
    }
    const std::vector<std::string>& unmodelled = context.system.caveats.unmodelled;
    if (!unmodelled.empty()) {
        verdict.blocking.note("these figures leave out " + listed_in_words(unmodelled) +
                              ", which rtlock cannot model");
    }
    verdict.schedulable = verdict.result == TestResult::Passed && unmodelled.empty();
    verdict.premises.assign(context.system.tasks.size(),
                            verdict.blocking.counts_jobs() ? Premise::NoMisses : bound.premise);
    verdict.response_bounds = context.responses;
    if (verdict.result != TestResult::Passed) {
        std::ranges::fill(verdict.response_bounds, never);
    }
    return verdict;
}

} // namespace rtlock::analysis
