#include "analysis/solver/packing.hpp"
#include "experiments/loading.hpp"
#include "tests/support/reference.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

using namespace rtlock;

namespace {

void compare_with_literal_twin(int systems) {
    Random random{12};
    for (int round = 0; round < systems; ++round) {
        const Protocol& protocol = find_protocol(round % 2 == 0 ? "gipp" : "ca-rnlp");
        const TestSystem system = system_for(protocol, {.most_sections = 4, .longest_run = Time{50}}, random);
        const Instance instance = instance_of(system);
        const analysis::AnalysisContext context{instance};
        for (const analysis::Bound& bound : protocol.bounds) {
            if (bound.literal == nullptr) {
                continue;
            }
            Numbers literal;
            for (const TaskId task : context.tasks()) {
                literal.push_back(static_cast<std::int64_t>(
                    std::ceil(analysis::solve_lp(bound.literal(context, task)).objective - 1e-6)));
            }
            INFO(protocol.name << " " << bound.name << "\n" << system_yaml(system));
            REQUIRE(bounds_of(system, protocol.name, bound.name) == literal);
        }
    }
}

/// The counterexample, in which T3, the task under analysis, makes `requests` requests.
TestSystem chain_with(int requests, const std::string& link_body) {
    return system_from(fmt::format(R"(
platform: {{processors: 3, cluster_size: 1}}
tasks:
  - {{name: T1, period: 1000, cluster: 0, body: [{{lock: x}}, {{run: 100}}, {{unlock: x}}, {{lock: x}}, {{lock: b}}, {{run: 1}}, {{unlock: [b, x]}}]}}
  - {{name: T2, period: 100000, deadline: 1000, cluster: 1, body: [{}]}}
  - {{name: T3, period: 5000, cluster: 2, wcet: 9, requests: [{{resource: a, length: 1, count: {}}}]}})",
                                   link_body, requests));
}

} // namespace

TEST_CASE("lp-published is the thesis's LP as printed", "[analysis]") {
    for (const ReferenceCase& reference : reference_cases("gipp-lp.jsonl")) {
        CAPTURE(reference.line);
        CHECK(bounds_of(reference.system, reference.protocol, "lp-published") ==
              reference.numbers.at("lp_published"));
    }
}

TEST_CASE("the fast LP equals its literal twin", "[analysis]") {
    compare_with_literal_twin(150);
}

TEST_CASE("the fast LP equals its literal twin on 10,000 systems", "[.soak]") {
    compare_with_literal_twin(10'000);
}

TEST_CASE("a chain of three jobs exceeds the published LP, and stays within the repaired one", "[analysis]") {
    const TestSystem system = system_in("configs/counterexamples/gipp-lp-published.yaml");
    CHECK(jobs_of(system, "gipp").at(2).pi_oblivious == Time{101});
    CHECK(bounds_of(system, "gipp", "lp-published").at(2) == 2);
    CHECK(bounds_of(system, "gipp", "lp").at(2) == 102);
}

TEST_CASE("a chain forms only as often as its first link occurs", "[analysis]") {
    // One job of T2 overlaps T3, so T1 can block only one of T3's three requests.
    CHECK(bounds_of(chain_with(3, "{lock: a}, {lock: b}, {run: 2}, {unlock: [a, b]}"), "gipp").at(2) ==
          100 + 2);
    // A link that lets go of its first resource before its last lock is not counted on.
    CHECK(bounds_of(chain_with(3, "{lock: a}, {lock: c}, {unlock: a}, {lock: b}, {run: 2}, {unlock: [c, b]}"),
                    "gipp")
              .at(2) == 3 * 100 + 2);
}

TEST_CASE("the exact simplex finds a fractional optimum, and Clp takes over from it", "[analysis]") {
    // Each two of three variables share one unit, so each gets a half.
    const std::size_t triangles = GENERATE(1U, 200U);
    analysis::Packing packing;
    for (std::size_t index = 0; index < 3 * triangles; ++index) {
        packing.add_variable(Time{10});
    }
    for (std::size_t index = 0; index < 3 * triangles; ++index) {
        packing.include(index);
        packing.include(index - index % 3 + (index + 1) % 3);
        packing.limit_sum(1);
    }
    packing.solve();
    for (std::size_t index = 0; index < 3 * triangles; ++index) {
        REQUIRE(2 * packing.numerator(index) == packing.denominator());
    }
}

TEST_CASE("a literal LP is written in the LP format", "[analysis]") {
    const TestSystem system = system_from(R"(
platform: {processors: 2}
tasks:
  - {period: 50, deadline: 20, wcet: 9, requests: [{resource: a, length: 3}]}
  - {period: 50, deadline: 20, wcet: 9, requests: [{resource: a, length: 7}]})");
    const std::string text = analysis::lp_text(find_protocol("gipp").main_bound().literal(
        analysis::AnalysisContext{instance_of(system)}, TaskId{0}));
    CHECK_THAT(text, mentions("Maximize\n objective: + 7 XT_2_1_1 + 7 XR_2_1_1\nSubject To\n c5.0.1_2_1_1: + "
                              "1 XT_2_1_1 + 1 XR_2_1_1 <= 1\n"));
    CHECK_THAT(text, mentions("Bounds\n 0 <= XT_2_1_1 <= 1\n 0 <= XR_2_1_1 <= 1\nEnd\n"));
}

TEST_CASE("settling verdicts by cheap bounds changes none", "[analysis]") {
    Random random{27};
    int schedulable = 0;
    for (int round = 0; round < 1000; ++round) {
        TestSystem system = stress_system({}, random);
        system.scheduler = Scheduler::Edf;
        const std::string_view protocol = round % 2 == 0 ? "gipp" : "ca-rnlp";
        const BoundResult full =
            analyze(select_protocols(system, protocol, round % 3 == 0 ? "lp-published" : "lp").choices)
                .front();
        analysis::AnalysisContext context{*full.instance};
        const analysis::PiecewiseBound piecewise = full.bound->piecewise(context);
        const bool agrees = std::ranges::all_of(system.tasks, [&](const Task& task) {
            const TaskId id = system.task_named(task.name);
            return piecewise.value(id) == full.verdict.blocking.total(id) &&
                   piecewise.ceiling(id) >= piecewise.value(id);
        });
        if (!agrees || analysis::test_result(context, *full.bound, *full.bound, *full.test,
                                             analysis::Responses::Deadline) != full.verdict.result) {
            FAIL(system_yaml(system));
        }
        schedulable += full.verdict.schedulable ? 1 : 0;
    }
    CHECK((schedulable > 100 && schedulable < 900));
}
