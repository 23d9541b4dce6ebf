#include "analysis/verdict.hpp"

#include "analysis/response/response_analysis.hpp"
#include "analysis/schedulability/inflation.hpp"
#include "analysis/schedulability/response_times.hpp"
#include "analysis/schedulability/suspension_aware.hpp"
#include "base/log.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <functional>

namespace rtlock::analysis {
namespace {

TestResult run_test(const SchedulabilityTest& test, const PerCluster<Cluster>& clusters) {
    const LoggedStep logged{[&] { return fmt::format("running the test {}", test.name); }};
    return test_each(clusters, test.run);
}

void assume_wcets(AnalysisContext& context) {
    for (const TaskId task : context.tasks()) {
        context.responses[task] =
            std::min(context.instance.longest_execution(task), context.system.tasks[task].deadline);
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
        for (const Cluster& cluster : inflated_clusters(context, computed(context, bound), costs)) {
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
    assume_wcets(context);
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
    context.assume_deadlines();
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

struct Tested {
    Verdict verdict;
    std::optional<BlockingTerms> of_jobs; ///< What the test took, if not the verdict's own bound.
};

Tested tested(AnalysisContext& context, const Bound& bound, const Bound& job_bound,
              const SchedulabilityTest& test, Responses responses, TaskId explained) {
    const bool of_whole_jobs = bounds_whole_job(bound.measure);
    const Bound& used = of_whole_jobs ? bound : job_bound;
    TestResult tardiness = TestResult::Passed;
    bool iteration_gave_up = false;
    context.assume_deadlines();
    if (test.allows_misses()) {
        tardiness = raise_responses(context, used, test.costs, test.late_responses);
    } else if (responses == Responses::Iterate) {
        iteration_gave_up = !iterate_responses(context, used, test);
    }
    Tested result{{computed(context, bound, explained), context.responses}, std::nullopt};
    Verdict& verdict = result.verdict;
    if (!of_whole_jobs) {
        result.of_jobs = computed(context, job_bound);
    }
    const auto clusters =
        inflated_clusters(context, result.of_jobs ? *result.of_jobs : verdict.blocking, test.costs);
    verdict.result = tardiness != TestResult::Passed ? tardiness : run_test(test, clusters);
    if (iteration_gave_up) {
        verdict.blocking.note("iterating the response times gave up at its limit of rounds, so the deadlines "
                              "stand in for them");
        verdict.result = verdict.result == TestResult::Passed ? TestResult::Passed : TestResult::GaveUp;
    }
    return result;
}

} // namespace

TestResult test_result(AnalysisContext& context, const Bound& bound, const Bound& job_bound,
                       const SchedulabilityTest& test, Responses responses) {
    if (bound.piecewise == nullptr || responses != Responses::Deadline || !test.is_monotonic) {
        return tested(context, bound, job_bound, test, responses, {}).verdict.result;
    }
    context.assume_deadlines();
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

std::optional<PerTask<Time>> responses_if_passed(AnalysisContext& context, const Bound& bound,
                                                 const SchedulabilityTest& test, Responses responses) {
    try {
        if (responses == Responses::Iterate && !test.allows_misses()) {
            assume_wcets(context); // most systems that fail do so with the least blocking
            if (run_test(test, inflated_clusters(context, computed(context, bound), test.costs)) ==
                TestResult::Failed) {
                return std::nullopt;
            }
        }
        return tested(context, bound, bound, test, responses, {}).verdict.result == TestResult::Passed
                   ? std::optional{context.responses}
                   : std::nullopt;
    } catch (const TimeOverflow&) {
        return std::nullopt;
    }
}

void conclude(Verdict& verdict, const System& system) {
    if (verdict.result == TestResult::GaveUp) {
        verdict.blocking.note(
            "the analysis gave up at a limit on its steps, so the system may or may not be schedulable");
    }
    const std::vector<std::string>& unmodelled = system.caveats.unmodelled;
    if (!unmodelled.empty()) {
        verdict.blocking.note("these figures leave out " + listed_in_words(unmodelled) +
                              ", which rtlock cannot model");
    }
    verdict.schedulable = verdict.result == TestResult::Passed && unmodelled.empty();
}

Verdict judge(AnalysisContext& context, const Bound& bound, const Bound& job_bound, bool blocks_once_a_window,
              const SchedulabilityTest& test, Responses responses, TaskId explained) {
    auto [verdict, of_jobs] = tested(context, bound, job_bound, test, responses, explained);
    verdict.premises.assign(context.system.tasks.size(),
                            verdict.blocking.counts_jobs() ? Premise::NoMisses : bound.premise);
    const Bound& used = of_jobs ? job_bound : bound;
    const BlockingTerms& blocking = of_jobs ? *of_jobs : verdict.blocking;
    const ProtocolKnowledge knowledge{{&used}, {}, blocks_once_a_window, &blocking, used.measure};
    ResponseAnalysis analysis{context, knowledge, ResponseAnalysis::Tests::Unused};
    if (verdict.result != TestResult::Passed && used.premise == Premise::None && !blocking.counts_jobs()) {
        analysis.raise(ResponseAnalysis::Until::Settled);
    } else {
        analysis.try_assumed(verdict.result == TestResult::Passed);
    }
    analysis.write_to(verdict);
    context.responses = verdict.responses;
    conclude(verdict, context.system);
    return std::move(verdict);
}

} // namespace rtlock::analysis
