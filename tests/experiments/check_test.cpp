#include "experiments/check.hpp"
#include "experiments/loading.hpp"
#include "reports/text.hpp"
#include "tests/support/support.hpp"

using namespace rtlock;

namespace {

ProtocolCheck check_one(const TestSystem& system, std::string_view protocol, std::string_view bound = "",
                        const CheckOptions& options = {}) {
    return check(select_protocols(system, protocol, bound).choices, system.trace(), options).at(0);
}

} // namespace

TEST_CASE("a witness is legal, stands alone, and replays to the same figure", "[experiments]") {
    Random random{10};
    for (const Protocol& protocol : catalog()) {
        TestSystem system = system_for(protocol, {.most_processors = 4, .most_tasks = 6}, random);
        system.options.overheads = {{"mcs", Time{2}}, {"cglp", Time{3}}};
        const ProtocolCheck result = check_one(system, protocol.name, "", {.budget = 300});
        for (const TaskCheck& task : result.bounds.at(0).tasks) {
            const std::string text = task.witness->yaml();
            INFO(text);
            const TestSystem witness{load_system_text(text, "witness")};
            CHECK(first_early_job(witness, witness.jobs.value_or(sim::JobSequence{})) == nullptr);
            const Simulation replay = simulate(witness, find_protocol(witness.protocol));
            CHECK(replay.run.tasks[task.witness->goal.under_analysis].worst(
                      protocol.default_bound().measure) == task.observed());
        }
    }
}

TEST_CASE("a check does not depend on the number of threads", "[experiments]") {
    const TestSystem system = system_in("configs/demo.yaml");
    const ProtocolCheck alone = check_one(system, "omip", "", {.budget = 500, .threads = 1});
    const ProtocolCheck together = check_one(system, "omip", "", {.budget = 500, .threads = 3});
    for (const TaskId task : system.tasks.ids()) {
        CHECK(alone.bounds.at(0).tasks[task].witness->jobs ==
              together.bounds.at(0).tasks[task].witness->jobs);
    }
}

TEST_CASE(
    "as released, any deadline miss makes a bound that counts jobs not applicable, but not a coarse one",
    "[experiments]") {
    const TestSystem system = system_from(R"(
platform: {processors: 2}
tasks:
  - {period: 15, wcet: 10, requests: [{resource: a, length: 10}]}
  - {period: 15, wcet: 10, requests: [{resource: a, length: 10}]})");
    const ProtocolCheck result = check_one(system, "fifo-spin", "all", {.as_released = true});
    CHECK(result.miss);
    CHECK_FALSE(result.has_finding());
    CHECK(result.bounds.at(0).tasks.at(1).tightness == Tightness::NotApplicable);
    CHECK(result.bounds.back().tasks.at(1).tightness == Tightness::Open);
    CHECK(result.bounds.back().tasks.at(1).observed() == Time{10});
}

TEST_CASE("listed jobs that come too early make such a bound not applicable", "[experiments]") {
    const TestSystem system = system_from(R"(
platform: {processors: 2, cluster_size: 1}
tasks:
  - {name: flood, period: 10000, wcet: 10, requests: [{resource: a, length: 10}]}
  - {name: victim, period: 1000, wcet: 3, requests: [{resource: a, length: 1, count: 3}]}
jobs: [{task: flood, release: 0}, {task: flood, release: 0}, {task: flood, release: 0}, {task: victim, release: 0}])");
    const ProtocolCheck result = check_one(system, "fifo-spin");
    CHECK(bounds_of(system, "fifo-spin").at(1) == 20);
    CHECK(result.bounds.at(0).tasks.at(1).observed() == Time{30});
    CHECK(result.bounds.at(0).tasks.at(1).tightness == Tightness::NotApplicable);
    CHECK_FALSE(result.has_finding());
}

TEST_CASE("a story says who held what and who waited", "[experiments]") {
    const TestSystem system = system_from(R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: urgent, cluster: 0, period: 99, wcet: 1}
  - {name: low, cluster: 0, period: 99, body: [{run: 1}, {lock: a}, {run: 3}, {unlock: a}]}
  - {name: far, cluster: 1, period: 99, body: [{lock: a}, {run: 9}, {unlock: a}]}
jobs: [{task: urgent, release: 2}, {task: low, release: 0}, {task: far, release: 0}])");
    CHECK(reports::blocking_trace_lines(system,
                                        *check_one(system, "fifo-spin").bounds.at(0).tasks.at(0).witness) ==
          std::vector<std::string>{
              "Under fifo-spin, the job of urgent released at 2 ns is blocked for 10 ns (s-oblivious).",
              "  at 2 ns, for 7 ns: it is kept off its processor; low spins for a; far holds a and runs",
              "  at 9 ns, for 3 ns: it is kept off its processor; low holds a and runs"});
}
