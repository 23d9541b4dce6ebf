#pragma once

#include "analysis/verdict.hpp"
#include "experiments/selection.hpp"

#include <span>

namespace rtlock {

struct AnalysisOptions {
    std::string test; ///< Empty: the default for the system.
    /// Default: iterated for `best`, and the deadlines for any other bound.
    std::optional<analysis::Responses> responses = {};
    TaskId explained = {};
    bool with_programs = false; ///< As in Verdict.
    /// Where equal priorities run in file order, note whether their order of arrival would change the
    /// verdict.
    bool compares_ties = false;

    [[nodiscard]] analysis::Responses responses_for(const analysis::Bound& bound) const {
        return responses.value_or(bound.is_best() ? analysis::Responses::Iterate
                                                  : analysis::Responses::Deadline);
    }
};

struct BoundResult : Prepared {
    const analysis::Bound* bound = nullptr;
    const analysis::SchedulabilityTest* test = nullptr; ///< The one that decided.
    analysis::Verdict verdict;
};

/// The test that the options name, or else the first that fits. Throws InputError.
const analysis::SchedulabilityTest& test_for(const System& system, const Protocol& protocol,
                                             const analysis::Bound& bound, const AnalysisOptions& options);

/// Only whether the test passes, which is often much faster. Throws TimeOverflow.
analysis::TestResult quick_result(const Prepared& prepared, const analysis::Bound& bound,
                                  const AnalysisOptions& options = {});

/// One result per chosen bound.
std::vector<BoundResult> analyze(std::span<const Choice> choices, const AnalysisOptions& options = {});

} // namespace rtlock
