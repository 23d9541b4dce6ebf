#include "analysis/schedulability/edf.hpp"
#include "analysis/schedulability/response_times.hpp"
#include "experiments/analyze.hpp"
#include "tests/support/reference.hpp"

#include <algorithm>

using namespace rtlock;
using analysis::Cluster;

namespace {

bool passes(const System& system, const std::string& test, std::string_view protocol = "none") {
    return analyze(select_protocols(system, protocol, main_bound_of(protocol)).choices, {test})
        .at(0)
        .verdict.schedulable;
}

bool misses(const System& system, const SimulationOptions& options = {}) {
    return std::ranges::any_of(simulate(system, find_protocol("none"), options).run.tasks,
                               [](const sim::TaskSummary& task) { return task.misses != 0; });
}

/// With periods that divide 120, and a utilization around the interesting point.
System independent_tasks(std::uint32_t processors, Scheduler scheduler, Random& random) {
    System system;
    system.platform = {processors, processors, {}};
    system.scheduler = scheduler;
    const std::int64_t tasks = processors + random.between(1, 3);
    constexpr std::array<std::int64_t, 8> periods{6, 8, 10, 12, 15, 20, 30, 40};
    for (std::int64_t index = 0; index < tasks; ++index) {
        Task& task = system.tasks.emplace_back();
        task.name = "T" + std::to_string(index);
        task.cluster = ClusterId{0};
        task.period = Time{random.pick(periods)};
        task.body = {Step::run(random.between(
            one_tick, std::min(task.period, one_tick + (processors + 1) * task.period / (tasks + 1))))};
        task.deadline = random.between(task.wcet(), task.period + task.period / 2);
    }
    return system;
}

} // namespace

TEST_CASE("verdicts equal SchedCAT's", "[analysis]") {
    for (const ReferenceCase& reference : reference_cases("schedcat-tests.jsonl")) {
        for (const auto& [test, verdict] : reference.verdicts) {
            CAPTURE(reference.line, test);
            CHECK(passes(reference.system, test) == verdict);
        }
    }
}

TEST_CASE("on one processor the tests are exact: they agree with the synchronous schedule", "[analysis]") {
    const auto [scheduler, test] = GENERATE(
        table<Scheduler, std::string>({{Scheduler::Edf, "qpa"}, {Scheduler::DeadlineMonotonic, "rta"}}));
    Random random{6};
    int schedulable = 0;
    for (int round = 0; round < 1000; ++round) {
        const System system = independent_tasks(1, scheduler, random);
        INFO(system_yaml(system));
        REQUIRE(passes(system, test) == !misses(system, {.until = Time{120L * 64}}));
        schedulable += passes(system, test) ? 1 : 0;
    }
    CHECK((schedulable > 100 && schedulable < 900));
}

TEST_CASE("no schedule misses a deadline that a test has promised", "[analysis]") {
    Random random{7};
    int promised = 0;
    for (std::uint64_t round = 0; round < 3000; ++round) {
        const System system = independent_tasks(static_cast<std::uint32_t>(random.between(1, 3)),
                                                static_cast<Scheduler>(random.below(6)), random);
        for (const analysis::SchedulabilityTest& test : analysis::schedulability_tests()) {
            if (!test.allows_misses() && test.run != nullptr && test.unmet_own_precondition(system).empty() &&
                passes(system, std::string{test.name})) {
                INFO(test.name << "\n" << system_yaml(system));
                REQUIRE_FALSE(misses(system));
                REQUIRE_FALSE(misses(
                    system, {.until = Time{2000}, .releases = sim::Releases::Sporadic, .seed = round}));
                ++promised;
            }
        }
    }
    CHECK(promised > 500);
}

TEST_CASE("the tests are exact at zero slack", "[analysis]") {
    const Time third{333'333'333'333'333'333};
    Cluster cluster{
        1,
        false,
        {{third, 3 * third, 3 * third}, {third, 3 * third, 3 * third}, {third, 3 * third, 3 * third}}};
    CHECK(passed(analysis::qpa(cluster)));
    CHECK(passed(analysis::density_test(cluster)));
    cluster.tasks[0].cost += one_tick;
    CHECK_FALSE(passed(analysis::qpa(cluster)));
    CHECK_FALSE(passed(analysis::density_test(cluster)));
}

TEST_CASE("response times of the thesis's rate-monotonic example", "[analysis]") {
    const Cluster cluster{
        1,
        true,
        {{Time{1}, Time{4}, Time{4}, 4}, {Time{2}, Time{5}, Time{5}, 5}, {Time{1}, Time{8}, Time{8}, 8}}};
    CHECK(values_of(analysis::response_times(cluster)) == std::vector{Time{1}, Time{3}, Time{4}});
}

TEST_CASE("global response-time analysis does not creep through long times", "[analysis]") {
    // The third task waits until the shorter of the two above it is done.
    const Time second{1'000'000'000};
    const Cluster cluster{2,
                          true,
                          {{3 * second, 100 * second, 100 * second, 1},
                           {5 * second, 100 * second, 100 * second, 2},
                           {second, 100 * second, 100 * second, 3}}};
    CHECK(values_of(analysis::response_times(cluster)) == std::vector{3 * second, 5 * second, 4 * second});
}

TEST_CASE("blocking counts against the verdict", "[analysis]") {
    const auto with_section = [](const std::string& length) {
        return system_from("{platform: {processors: 1}, tasks: [{wcet: 2, deadline: 10, period: 100}, {wcet: "
                           "20, period: 100, requests: [{resource: a, length: " +
                           length + "}]}]}");
    };
    CHECK(passes(with_section("8"), "", "fifo-spin"));
    CHECK_FALSE(passes(with_section("9"), "", "fifo-spin"));
    CHECK(passes(with_section("9"), "", "omip"));
}

TEST_CASE("a body that ends in an empty section needs the processor once more", "[analysis]") {
    const System system = system_from("{platform: {processors: 1}, scheduler: rm, tasks: [{wcet: 1, period: "
                                      "2}, {period: 2, body: [{run: 1}, {lock: a}, {unlock: a}]}]}");
    CHECK(jobs_of(system, "omip", Time{4}).at(2).response() > Time{2});
    CHECK_FALSE(passes(system, "", "omip"));
}

TEST_CASE("iterating response times counts fewer overlapping jobs", "[analysis]") {
    const System system = system_from(R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {cluster: 0, period: 1000, wcet: 20, requests: [{resource: a, length: 1, count: 9}]}
  - {cluster: 1, period: 100, wcet: 10, requests: [{resource: a, length: 5}]})");
    const std::vector<BoundResult> results = analyze(
        select_protocols(system, "fifo-spin", "per-task").choices, {"", analysis::Responses::Iterate});
    CHECK(bounds_of(system, "fifo-spin") == Numbers{9L * 5, 1});
    CHECK(results.at(0).verdict.blocking.total(TaskId{0}) == Time{5});
    CHECK(results.at(0).verdict.responses == PerTask<Time>{Time{25}, Time{11}});
}

TEST_CASE("Liu and Layland's bound is 0.8284 for two tasks, and 1 for one", "[analysis]") {
    const auto passes_with = [](const std::string& tasks) {
        return passes(system_from("{platform: {processors: 1}, scheduler: rm, tasks: [" + tasks + "]}"),
                      "ll");
    };
    CHECK(passes_with("{name: a, wcet: 1, period: 2}, {name: b, wcet: 3284, period: 10000}"));
    CHECK_FALSE(passes_with("{name: a, wcet: 1, period: 2}, {name: b, wcet: 3285, period: 10000}"));
    CHECK(passes_with("{name: a, wcet: 7, period: 7}"));
}

TEST_CASE("Devi and Anderson's tardiness, worked by hand", "[analysis]") {
    const auto task = [](std::int64_t cost, std::int64_t period) {
        return analysis::Sporadic{Time{cost}, Time{period}, Time{period}};
    };
    // U = 3 and Λ = 2, so x = (9 + 6 − 1) / (3 − 0.9) = 6.67.
    Cluster cluster{3, false, {task(9, 10), task(6, 10), task(4, 5), task(1, 2), task(1, 5)}};
    CHECK(analysis::tardy_response_times(cluster)[1] == Time{10 + 7 + 6});
    cluster.tasks[1].cost += one_tick;
    CHECK(analysis::tardy_response_times(cluster)[1] == never);
}

TEST_CASE("no job is later than the tardiness test allows, with locks too", "[analysis]") {
    Random random{26};
    int late = 0;
    for (int round = 0; round < 1500; ++round) {
        System system = stress_system({.most_processors = 3, .roominess = 0.8}, random);
        system.scheduler = Scheduler::Edf;
        for (Task& task : system.tasks) {
            task.deadline = task.period;
        }
        const std::string_view protocol = round % 2 == 0 ? "none" : "fifo-spin";
        const analysis::Verdict verdict =
            analyze(select_protocols(system, protocol, main_bound_of(protocol)).choices, {"tardiness"})
                .front()
                .verdict;
        for (const sim::JobRecord& job :
             verdict.schedulable ? jobs_of(system, protocol, Time{2000}) : std::vector<sim::JobRecord>{}) {
            late += job.completion - job.release > system.tasks[job.task].deadline ? 1 : 0;
            if (job.completion - job.release > verdict.responses[job.task]) {
                FAIL(system_yaml(system));
            }
        }
    }
    CHECK(late > 0);
}
