#include "analysis/best.hpp"

#include "analysis/least_blocking.hpp"
#include "analysis/response/response_analysis.hpp"
#include "analysis/schedulability/inflation.hpp"

#include <algorithm>

namespace rtlock::analysis {
namespace {

AnalysisContext context_for(const Instance& instance) {
    AnalysisContext context{instance};
    PerCluster<std::int64_t> tasks_in(instance.platform.clusters());
    for (const Task& task : instance.tasks) {
        ++tasks_in[task.cluster];
    }
    for (const std::int64_t tasks : tasks_in) {
        context.has_processor_each.push_back(tasks <= context.cluster_size());
    }
    return context;
}

class BestAnalysis {
public:
    BestAnalysis(const Instance& instance, const ProtocolKnowledge& knowledge, const BestOptions& options)
        : knowledge_(knowledge), options_(options), context_(context_for(instance)),
          responses_(context_, knowledge,
                     is_by_responses_alone() ? ResponseAnalysis::Tests::Unused
                                             : ResponseAnalysis::Tests::Used) {}

    TestResult result() && {
        if (responses_.quickly_meets_deadlines()) {
            return TestResult::Passed;
        }
        find_responses(ResponseAnalysis::Until::FirstMiss);
        return responses_.result() == TestResult::Passed || main_bound_passes() ? TestResult::Passed
                                                                                : responses_.result();
    }

    BestVerdict verdict() && {
        find_responses(ResponseAnalysis::Until::Settled);
        const bool has_more_to_give = !responses_.delays().has_complete_programs() &&
                                      !responses_.delays().is_too_large() && !knowledge_.job_bounds.empty() &&
                                      knowledge_.job_bounds.front()->premise != Premise::None;
        const bool passes =
            (options_.is_test_named || has_more_to_give || responses_.result() != TestResult::Passed) &&
            main_bound_passes();
        if (options_.responses == Responses::Deadline) {
            context_.assume_deadlines();
        } else if (has_more_to_give || passes) {
            responses_.lower();
        }
        BestVerdict best{
            least_blocking(context_, responses_.delays(), options_.explained, options_.with_programs),
            options_.test};
        Verdict& verdict = best.verdict;
        responses_.write_to(verdict);
        if (options_.responses == Responses::Deadline) {
            std::ranges::fill(verdict.premises, Premise::NoMisses);
        }
        if (options_.is_test_named && !is_by_responses_alone()) {
            verdict.result = passes ? TestResult::Passed : named_test_result(verdict);
        } else {
            verdict.result = responses_.result();
            const SchedulabilityTest* test =
                verdict.result == TestResult::Passed ? responses_.deciding_test() : nullptr;
            best.decided_by = test != nullptr ? test : &response_test();
        }
        for (std::string& note : responses_.delays().notes()) {
            verdict.blocking.note(std::move(note));
        }
        conclude(verdict, context_.system);
        return best;
    }

private:
    [[nodiscard]] bool is_by_responses_alone() const { return options_.test == &response_test(); }

    void find_responses(ResponseAnalysis::Until until) {
        const LoggedStep logged{[] { return std::string{"bounding the response times"}; }};
        if (options_.responses == Responses::Deadline) {
            responses_.try_assumed(false);
        } else {
            responses_.raise(until);
        }
    }

    /// The protocol's main bound with its own test can know more, as with speeds or virtual spinning.
    bool main_bound_passes() {
        if (is_by_responses_alone() || knowledge_.job_bounds.empty()) {
            return false;
        }
        AnalysisContext own = context_;
        const auto proved =
            responses_if_passed(own, *knowledge_.job_bounds.front(), *options_.test, options_.responses);
        if (proved) {
            responses_.adopt(*proved, *options_.test);
        }
        return proved.has_value();
    }

    /// A suspension-aware test needs the parts of the main bound. A test for tardiness does not show that
    /// deadlines are met, so it cannot take a bound that assumes them.
    TestResult named_test_result(const Verdict& verdict) {
        const SchedulabilityTest& test = *options_.test;
        if (knowledge_.job_bounds.empty()) {
            return TestResult::Failed;
        }
        if (test.allows_misses() && std::ranges::count(verdict.premises, Premise::NoMisses) != 0) {
            return TestResult::Failed;
        }
        const bool is_split = test.costs == Costs::Split;
        return test_each(inflated_clusters(context_,
                                           is_split ? computed(context_, *knowledge_.job_bounds.front())
                                                    : verdict.blocking,
                                           test.costs),
                         test.run);
    }

    const ProtocolKnowledge& knowledge_;
    const BestOptions& options_;
    AnalysisContext context_;
    ResponseAnalysis responses_;
};

} // namespace

BestVerdict judge_best(const Instance& instance, const ProtocolKnowledge& knowledge,
                       const BestOptions& options) {
    return BestAnalysis{instance, knowledge, options}.verdict();
}

TestResult best_result(const Instance& instance, const ProtocolKnowledge& knowledge,
                       const BestOptions& options) {
    return options.is_test_named ? judge_best(instance, knowledge, options).verdict.result
                                 : BestAnalysis{instance, knowledge, options}.result();
}

} // namespace rtlock::analysis
