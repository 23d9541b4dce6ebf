#pragma once

#include "analysis/bound.hpp"
#include "analysis/response/method.hpp"
#include "analysis/response/response_parts.hpp"
#include "analysis/schedulability/registry.hpp"

#include <optional>

namespace rtlock::analysis {

/// Which response times a bound assumes when it counts overlapping jobs.
enum class Responses : std::uint8_t {
    Deadline,
    Iterate, ///< The least fixed point of the bound and response-time analysis.
};
inline constexpr EnumNames<Responses, 2> responses_names{"kind of response times", {"deadline", "iterate"}};

struct Verdict {
    BlockingTerms blocking;
    PerTask<Time> responses; ///< The response times that the bound assumed.
    TestResult result = TestResult::Failed;
    bool schedulable = false; ///< The test passed, and nothing in the input file was left unmodelled.

    /// Each task's bound on its response time, or `never`. It may pass the deadline, and assumes only that
    /// releases are a period apart.
    PerTask<Time> response_bounds = {};
    PerTask<Premise> premises = {};        ///< What each task's blocking bound assumes.
    PerTask<Method> methods = {};          ///< What gave each response bound.
    ResponseParts explained_response = {}; ///< Of the task that `blocking` explains.
    PerTask<LinearProgram> programs = {}; ///< Of `best`, on request: each task's, whose optimum is its bound.

    /// `never` if there is none.
    [[nodiscard]] Time blocking_bound(TaskId task) const {
        return blocking.total(task) < too_long ? blocking.total(task) : never;
    }
};

/// For a bound other than `best`. Computes it, adds it to each task's cost, and tests each cluster. If
/// `bound` does not bound a whole job's blocking, the test uses `job_bound` instead. `blocks_once_a_window`
/// is as in ProtocolKnowledge.
Verdict judge(AnalysisContext& context, const Bound& bound, const Bound& job_bound, bool blocks_once_a_window,
              const SchedulabilityTest& test, Responses responses, TaskId explained = {});

/// The response times that the bound assumed, if it passes the test. They then hold.
std::optional<PerTask<Time>> responses_if_passed(AnalysisContext& context, const Bound& bound,
                                                 const SchedulabilityTest& test, Responses responses);

/// Sets `schedulable` from `result`, and notes what stands in its way.
void conclude(Verdict& verdict, const System& system);

/// Only the `result` of `judge`. Where it can, it decides a cluster by cheap upper and lower bounds on the
/// blocking.
TestResult test_result(AnalysisContext& context, const Bound& bound, const Bound& job_bound,
                       const SchedulabilityTest& test, Responses responses);

} // namespace rtlock::analysis
