#pragma once

#include "analysis/response/delays.hpp"
#include "analysis/verdict.hpp"

namespace rtlock::analysis {

struct BestOptions {
    /// The test that the user named, or else the first that fits the protocol's main bound.
    const SchedulabilityTest* test = nullptr;
    bool is_test_named = false; ///< Then it alone gives the verdict.
    Responses responses = Responses::Iterate;
    TaskId explained = {};
    bool with_programs = false;
};

struct BestVerdict {
    Verdict verdict;
    const SchedulabilityTest* decided_by = nullptr;
};

/// The default analysis: each task's least response time and least blocking, by every bound and test that
/// fits.
BestVerdict judge_best(const Instance& instance, const ProtocolKnowledge& knowledge,
                       const BestOptions& options);

/// Only its `result`. It stops at the first task that may miss its deadline.
TestResult best_result(const Instance& instance, const ProtocolKnowledge& knowledge,
                       const BestOptions& options);

} // namespace rtlock::analysis
