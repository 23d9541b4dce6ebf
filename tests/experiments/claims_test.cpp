#include "experiments/check.hpp"
#include "tests/support/support.hpp"

using namespace rtlock;

namespace {

ProtocolCheck claims_of(const TestSystem& system, std::string_view protocol, std::string_view bound = "",
                        const AnalysisOptions& analysis = {}) {
    return check(select_protocols(system, protocol, bound).choices, system.trace(),
                 {.analysis = analysis, .budget = 800})
        .at(0);
}

constexpr std::string_view two_tasks = R"(
platform: {processors: 1}
scheduler: fp
tasks:
  - {name: a, period: 10, wcet: 4}
  - {name: b, period: 20, wcet: 6}
)";

} // namespace

TEST_CASE("a check ends as schedulable, unschedulable or undecided", "[experiments]") {
    TestSystem system = system_from(std::string{two_tasks});
    const ProtocolCheck fits = claims_of(system, "none");
    CHECK(fits.bounds.at(0).outcome == CheckOutcome::Schedulable);
    CHECK(fits.longest_responses.at(1)->outcome.value == Time{4 + 6});

    system.tasks.at(0).deadline = Time{3}; // one late
    system.tasks.at(1).deadline = Time{7}; // three late
    const ProtocolCheck late = claims_of(system, "none");
    CHECK(late.bounds.at(0).outcome == CheckOutcome::Unschedulable);
    CHECK(late.miss == late.longest_responses.at(1));

    system.caveats.unmodelled = {"precedence"};
    CHECK(claims_of(system, "none").bounds.at(0).outcome == CheckOutcome::Undecided);
}

TEST_CASE("a miss among listed jobs that come too early decides nothing", "[experiments]") {
    const ProtocolCheck result =
        claims_of(system_from(std::string{two_tasks} +
                              "jobs: [{task: a, release: 0}, {task: a, release: 0}, {task: a, release: 0}]"),
                  "none");
    CHECK(result.miss->outcome.value == Time{12});
    CHECK(result.longest_responses.at(1) == nullptr);
    CHECK(result.bounds.at(0).outcome == CheckOutcome::Undecided);
    CHECK(result.bounds.at(0).responses.at(0) == Tightness::NotApplicable);
    CHECK_FALSE(result.has_finding());
}

TEST_CASE("a refuted bound proves nothing", "[experiments]") {
    const BoundCheck bound =
        claims_of(system_from(std::string{two_tasks}), "gipp", "lp-published").bounds.at(0);
    CHECK(bound.analysis.verdict.schedulable);
    CHECK(bound.outcome == CheckOutcome::Undecided);
}

TEST_CASE("a miss in one schedule leaves a bound applicable to the others", "[experiments]") {
    // Waiting for all of the other's section takes 20 against a deadline of 15, unless the job's own is
    // short.
    const ProtocolCheck result = claims_of(system_from(R"(
platform: {processors: 2}
tasks:
  - {period: 15, wcet: 10, requests: [{resource: a, length: 10}]}
  - {period: 15, wcet: 10, requests: [{resource: a, length: 10}]})"),
                                           "fifo-spin");
    CHECK(result.bounds.at(0).outcome == CheckOutcome::Unschedulable);
    CHECK(result.bounds.at(0).tasks.at(1).tightness != Tightness::NotApplicable);
    CHECK(result.bounds.at(0).tasks.at(1).witness->outcome.timely);
}

TEST_CASE("misses within a tardiness bound leave every claim applicable", "[experiments]") {
    const ProtocolCheck result =
        claims_of(system_in("tests/cases/misses/tardiness.yaml"), "omlp-global", "", {.test = "tardiness"});
    CHECK(result.miss);
    CHECK_FALSE(result.has_finding());
    for (const TaskId task : result.longest_responses.ids()) {
        CHECK(result.bounds.at(0).tasks[task].tightness != Tightness::NotApplicable);
        CHECK(result.bounds.at(0).responses[task] != Tightness::NotApplicable);
    }
}

TEST_CASE("a response above its bound is a finding, though no deadline is missed", "[experiments]") {
    // The bound of `none` leaves out the 5 for which b is non-preemptive, so it gives a a response of 4.
    const TestSystem system = system_from(R"(
platform: {processors: 1}
scheduler: fp
tasks:
  - {name: a, period: 100, wcet: 4}
  - {name: b, period: 200, wcet: 5, requests: [{resource: r, length: 5}]})");
    Protocol protocol = find_protocol("fifo-spin");
    protocol.bounds = {find_protocol("none").main_bound()};
    const ProtocolCheck result =
        check(with_first_bound(system, protocol), {},
              {.analysis = {.test = "", .responses = analysis::Responses::Iterate}, .budget = 800})
            .at(0);
    CHECK_FALSE(result.miss);
    CHECK(result.bounds.at(0).responses.at(0) == Tightness::Exceeded);
    CHECK(result.bounds.at(0).outcome == CheckOutcome::Undecided);
}
