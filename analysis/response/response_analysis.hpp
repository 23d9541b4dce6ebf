#pragma once

#include "analysis/response/fixed_priorities.hpp"
#include "analysis/verdict.hpp"

namespace rtlock::analysis {

/// Bounds each task's response time by every method that fits, and keeps the context's assumed response times
/// in step. Blocking depends on response times and they depend on it. But if each bound is at most what was
/// assumed, no job can be the first to take longer than assumed, so the bounds hold.
class ResponseAnalysis {
public:
    enum class Tests : std::uint8_t { Used, Unused };

    /// With `Tests::Used`, a cluster that passes a yes-or-no test has its deadlines as bounds.
    ResponseAnalysis(AnalysisContext& context, const ProtocolKnowledge& knowledge, Tests tests);

    enum class Until : std::uint8_t { Settled, FirstMiss };
    /// Raises the response times from the WCETs until they hold. After `Until::FirstMiss`, they hold only if
    /// all deadlines are met.
    void raise(Until until);

    /// Keeps the context's response times. They hold if no bound passes them. If they do not, no task gets a
    /// bound.
    void try_assumed(bool are_known_to_hold);

    /// A short cut to a verdict, which gives no bounds: the deadlines hold if they are assumed. False where
    /// no method can tell that quickly.
    bool quickly_meets_deadlines();

    /// Takes over response times that are known to hold, where they are less.
    void adopt(const PerTask<Time>& responses, const SchedulabilityTest& test);

    /// Lowers response times that hold, by the methods that `raise` leaves out as long as deadlines are met.
    void lower();

    [[nodiscard]] const PerTask<Response>& responses() const { return responses_; }
    void write_to(Verdict& verdict);
    [[nodiscard]] TestResult result() const;
    /// A yes-or-no test on which some bound rests, or null.
    [[nodiscard]] const SchedulabilityTest* deciding_test() const;
    [[nodiscard]] Delays& delays() { return delays_; }

private:
    enum class Pass : std::uint8_t { Raising, Checking, Lowering };

    [[nodiscard]] bool goes_on() const { return !has_missed_ || until_ == Until::Settled; }
    void assume_bounds();
    bool visit_all(Pass pass);
    bool skips(TaskId task, Pass pass);
    bool visit(ClusterId cluster, Pass pass);
    void try_methods(TaskId task, Pass pass, Response& response);
    void apply_tests(ClusterId cluster, TaskId task, Response& response);
    bool record(TaskId task, const Response& response, Pass pass);
    [[nodiscard]] Time deadline(TaskId task) const { return context_.system.tasks[task].deadline; }

    AnalysisContext& context_;
    Delays delays_;
    SuspensionAnalysis suspensions_;
    PerTask<Response> responses_;
    PerTask<const SchedulabilityTest*> tests_;
    PerCluster<bool> may_use_tests_; ///< The tests assume that no job of the cluster is late.
    Until until_ = Until::Settled;
    bool has_missed_ = false;
    bool skips_backlogs_ = false;
    bool has_skipped_ = false;
    int round_ = 0;
};

} // namespace rtlock::analysis
