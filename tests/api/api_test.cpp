#include "tests/support/catch.hpp"

#include <algorithm>
#include <rtlock/rtlock.hpp>

using namespace std::chrono_literals;
using rtlock::TaskSystem;

namespace {

/// Both ask at once. `a` is first in the file, so `b` waits for its 3 us.
constexpr const char* two_contenders = R"(
platform: {processors: 2, cluster_size: 1}
tasks:
  - {name: a, period: 10, cluster: 0, body: [{lock: x}, {run: 3}, {unlock: x}]}
  - {name: b, period: 20, deadline: 7, cluster: 1, body: [{lock: x}, {run: 5}, {unlock: x}]})";

} // namespace

TEST_CASE("the library analyses and simulates", "[api]") {
    const TaskSystem system = TaskSystem::parse(two_contenders);
    const rtlock::AnalysisResult analysis = system.analyze("fifo-spin");
    CHECK(analysis.bound == "best");
    CHECK(analysis.status == "default");
    CHECK(analysis.measure == "s-oblivious");
    CHECK(analysis.tasks.at(0).bound == 5us);
    CHECK(analysis.tasks.at(1).bound == 3us);
    CHECK(analysis.tasks.at(1).response == 8us);
    CHECK_FALSE(analysis.schedulable);
    CHECK_FALSE(system.analyze("fifo-spin", {.bound = "per-task"}).tasks.at(1).response.has_value());
    CHECK(system.analyze("fifo-spin", {.bound = "coarse", .test = "rta"}).tasks.at(1).bound > 3us);
    CHECK(system.analyze("none").schedulable);

    const rtlock::SimulationResult run = system.simulate("fifo-spin", {.until = 40us});
    CHECK(run.tasks.at(0).jobs == 4);
    CHECK(run.tasks.at(1).name == "b");
    CHECK(run.tasks.at(1).misses == 2);
    CHECK(run.tasks.at(1).max_response == 8us);
    CHECK(run.tasks.at(1).max_oblivious_blocking == 3us);
    CHECK(run.violations.empty());
}

TEST_CASE("the library loads a table with settings", "[api]") {
    const TaskSystem system =
        TaskSystem::load(RTLOCK_SOURCE_DIR "/configs/demo-tasks.csv", {.processors = 2, .cluster_size = 1});
    const std::vector<std::string> fitting = system.protocols();
    CHECK(std::ranges::count(fitting, "msrp") == 1);
    CHECK(std::ranges::count(fitting, "omlp-global") == 0);
    CHECK_THAT(system.notes().at(0), mentions("assuming EDF"));
}

TEST_CASE("the library throws its own error for all bad input", "[api]") {
    const TaskSystem system = TaskSystem::parse(two_contenders);
    CHECK_THROWS_AS(TaskSystem::parse("tasks: ["), rtlock::Error);
    CHECK_THROWS_AS(TaskSystem::load("absent.yaml"), rtlock::Error);
    CHECK_THROWS_AS(TaskSystem::parse(two_contenders, {.cluster_size = 0}), rtlock::Error);
    CHECK_THROWS_AS(system.analyze("omlp-global"), rtlock::Error);
    CHECK_THROWS_AS(system.analyze("omip", {.bound = "all"}), rtlock::Error);
    CHECK_THROWS_AS(system.simulate("omp"), rtlock::Error);
    CHECK_THROWS_AS(system.simulate("omip", {.until = -1s}), rtlock::Error);
}
