#include "experiments/analyze.hpp"

#include "analysis/best.hpp"
#include "base/errors.hpp"
#include "base/log.hpp"
#include "workloads/instance/features_in_use.hpp"

#include <fmt/format.h>

namespace rtlock {

const analysis::SchedulabilityTest& test_for(const System& system, const Protocol& protocol,
                                             const analysis::Bound& bound, const AnalysisOptions& options) {
    analysis::Assurances assurances = protocol.assurances(bound);
    if (options.test.empty()) {
        // Without blocking, the ordinary tests are at least as good.
        assurances.covers_all_delay = assurances.covers_all_delay && !protocol.ignores_locks();
        return analysis::default_test(system, assurances);
    }
    const analysis::SchedulabilityTest& test = analysis::find_test(options.test, system);
    if (const std::string_view need = test.unmet_precondition(system, assurances); !need.empty()) {
        throw InputError(fmt::format("the test {} does not fit {} with its bound {}: it needs {}", test.name,
                                     protocol.name, bound.name, need));
    }
    return test;
}

namespace {

analysis::BestOptions best_options(const analysis::SchedulabilityTest& test, const analysis::Bound& bound,
                                   const AnalysisOptions& options) {
    return {&test, !options.test.empty(), options.responses_for(bound), options.explained,
            options.with_programs};
}

/// Nothing may give a figure for a system of which it would ignore a part.
void require_taken(const Prepared& prepared, const analysis::Bound& bound, const AnalysisOptions& options) {
    const Protocol& protocol = *prepared.protocol;
    const ModelFeatures features = prepared.instance->features;
    if (const std::string reason = refusal(protocol, bound, features); !reason.empty()) {
        const bool default_takes_it = refusal(protocol, protocol.default_bound(), features).empty();
        throw InputError(fmt::format("the bound {} of {} {}; {}", bound.name, protocol.name, reason,
                                     default_takes_it
                                         ? "the default bound, best, can"
                                         : "'rtlock protocols --features' shows which protocols can"));
    }
    const ModelFeatures beyond_tests =
        features.without({ModelFeature::LeastTimes, ModelFeature::OppositeOrders});
    if (!beyond_tests.empty() && !options.test.empty() &&
        lower_case(options.test) != analysis::response_test().name) {
        throw InputError(fmt::format("the test {} cannot take {}; the default analysis can",
                                     analysis::find_test(options.test, prepared.instance->system).name,
                                     beyond_tests.in_words()));
    }
}

void compare_ties(BoundResult& result) {
    const Protocol& protocol = *result.protocol;
    System system = result.instance->standalone_system();
    system.ties = Ties::Fifo;
    if (!refusal(protocol, *result.bound, features_of(system)).empty()) {
        if (system.scheduler == Scheduler::FixedPriority) {
            result.verdict.blocking.note("tasks of one priority run in file order here; in order of arrival, "
                                         "which this bound cannot take, the verdict may differ");
        }
        return;
    }
    const bool passes =
        quick_result(prepare(std::move(system), protocol), *result.bound) == analysis::TestResult::Passed;
    if (passes != (result.verdict.result == analysis::TestResult::Passed)) {
        result.verdict.blocking.note(
            fmt::format("tasks of one priority run in file order here; in order of arrival, as POSIX and "
                        "OSEK have it, the system is {} (--ties fifo)",
                        passes ? "schedulable" : "not shown schedulable"));
    }
}

BoundResult result_of(const Prepared& prepared, const analysis::Bound& bound,
                      const AnalysisOptions& options) {
    require_taken(prepared, bound, options);
    const Protocol& protocol = *prepared.protocol;
    const analysis::SchedulabilityTest& test = test_for(prepared.instance->system, protocol, bound, options);
    const LoggedStep logged{[&] {
        return fmt::format("analysing {} with {} and {}, responses by {}", protocol.name, bound.name,
                           bound.is_best() && options.test.empty() ? "every test" : test.name,
                           analysis::responses_names.of(options.responses_for(bound)));
    }};
    if (bound.is_best()) {
        analysis::BestVerdict best = analysis::judge_best(
            *prepared.instance, protocol.knowledge(*prepared.instance), best_options(test, bound, options));
        return {prepared, &bound, best.decided_by, std::move(best.verdict)};
    }
    analysis::AnalysisContext context{*prepared.instance};
    return {prepared, &bound, &test,
            analysis::judge(context, bound, protocol.main_bound(), protocol.blocks_once_a_window, test,
                            options.responses_for(bound), options.explained)};
}

} // namespace

analysis::TestResult quick_result(const Prepared& prepared, const analysis::Bound& bound,
                                  const AnalysisOptions& options) {
    require_taken(prepared, bound, options);
    const Protocol& protocol = *prepared.protocol;
    const analysis::SchedulabilityTest& test = test_for(prepared.instance->system, protocol, bound, options);
    if (bound.is_best()) {
        return analysis::best_result(*prepared.instance, protocol.knowledge(*prepared.instance),
                                     best_options(test, bound, options));
    }
    analysis::AnalysisContext context{*prepared.instance};
    return analysis::test_result(context, bound, protocol.main_bound(), test, options.responses_for(bound));
}

std::vector<BoundResult> analyze(std::span<const Choice> choices, const AnalysisOptions& options) {
    std::vector<BoundResult> results;
    for (const Choice& choice : choices) {
        for (const analysis::Bound* bound : choice.bounds) {
            results.push_back(result_of(choice, *bound, options));
            const System& system = choice.instance->system;
            if (options.compares_ties && options.test.empty() && system.ties == Ties::FileOrder &&
                has_equal_priorities(system)) {
                compare_ties(results.back());
            }
        }
    }
    return results;
}

} // namespace rtlock
