#include "analysis/schedulability/edf.hpp"
#include "tests/support/support.hpp"

using namespace rtlock;

namespace {

Numbers finish_times(const std::string& yaml, std::string_view protocol) {
    return each(jobs_of(system_from(yaml), protocol, Time{50}), &sim::JobRecord::completion);
}

std::string_view default_test_of(const TestSystem& system, std::string_view name) {
    const Protocol& protocol = find_protocol(name);
    return test_for(system, protocol, protocol.main_bound(), {}).name;
}

} // namespace

TEST_CASE("work is exact across moves between speeds, and only its end is rounded", "[experiments]") {
    // T2 does 0.3 x 3 on the slow processor, and the other 9.1 at speed 1.3 in exactly 7.
    CHECK(finish_times(R"(
platform: {processors: 2, speeds: [0.3, 1.3]}
tasks: [{period: 99, wcet: 3}, {period: 100, wcet: 10}])",
                       "none") == Numbers{3, 10});
}

TEST_CASE("a section that does not scale can leave the fast processor to others", "[experiments]") {
    const std::string rest = R"(}
resources: {disk: {scalable: false}}
tasks:
  - {period: 99, body: [{run: 4}, {lock: disk}, {run: 10}, {unlock: disk}]}
  - {period: 100, wcet: 12})";
    CHECK(finish_times("platform: {processors: 2, speeds: [2, 1]" + rest, "omlp-global") == Numbers{12, 12});
    CHECK(finish_times("platform: {processors: 2, speeds: [2, 1], unscalable_on_slowest: true" + rest,
                       "omlp-global") == Numbers{12, 2 + 5});
}

TEST_CASE("a non-preemptive section keeps its fast processor", "[experiments]") {
    const std::string system = R"(
platform: {processors: 2, speeds: [2, 1]}
tasks:
  - {period: 60, offset: 1, wcet: 10}
  - {period: 100, body: [{lock: a}, {run: 10}, {unlock: a}]})";
    CHECK(finish_times(system, "fifo-spin") == Numbers{5 + 3, 5});
    CHECK(finish_times(system, "omlp-global") == Numbers{6, 8});
}

TEST_CASE("dedicated processors run the sections, at their own speed", "[experiments]") {
    const std::string yaml = R"(
platform: {processors: 3, dedicated: 1, speeds: [1, 1, 0.5]}
tasks:
  - {period: 99, body: [{run: 1}, {lock: a}, {run: 2}, {unlock: a}, {run: 1}]}
  - {period: 100, body: [{run: 2}, {lock: b}, {run: 3}, {unlock: b}]}
  - {period: 101, wcet: 5})";
    CHECK(finish_times(yaml, "dflp") == Numbers{6, 11, 6});
    const TestSystem system = system_from(yaml);
    CHECK(bounds_of(system, "dflp") == Numbers{6, 4, 0});
    CHECK(system_from(system_yaml(system)) == system);
}

TEST_CASE("a blocker runs on the slowest processor that its protocol lets it use", "[experiments]") {
    const TestSystem system = system_from(R"(
platform: {processors: 2, cluster_size: 1, speeds: [2, 0.5]}
resources: {io: {scalable: false}}
tasks:
  - {cluster: 0, period: 999, wcet: 30, requests: [{resource: a, length: 10}, {resource: io, length: 7}]}
  - {cluster: 1, period: 999, wcet: 30, requests: [{resource: a, length: 4}, {resource: io, length: 1}]})");
    CHECK(bounds_of(system, "fifo-spin") == Numbers{8 + 1, 5 + 7});
    CHECK(bounds_of(system, "omip") == Numbers{8 + 1, 20 + 7});
}

TEST_CASE("tests for identical processors refuse mixed speeds", "[experiments]") {
    const std::string tasks = "\ntasks: [{period: 9, wcet: 1, requests: [{resource: a, length: 1}]}]";
    const TestSystem mixed = system_from("platform: {processors: 2, speeds: [2, 1]}" + tasks);
    CHECK_THROWS_WITH(analysis::find_test("gfb", mixed),
                      mentions("one speed in each cluster") && mentions("fgb"));
    CHECK(default_test_of(mixed, "omlp-global") == "fgb");
    CHECK(default_test_of(mixed, "fifo-spin") == "rta-slowest");
    const TestSystem by_speed =
        system_from("platform: {processors: 2, cluster_size: 1, speeds: [2, 1]}" + tasks);
    CHECK(default_test_of(by_speed, "fifo-spin") == "qpa");
    CHECK(default_test_of(by_speed, "msrp") == "qpa-aware");
    CHECK(default_test_of(by_speed, "fmlp-plus") == "qpa");
}

TEST_CASE("the test for uniform platforms at zero slack", "[experiments]") {
    // Speeds 2, 1 and 1 give S = 4 and lambda = 1. Three tasks of density 1 make 3 + 1.
    const analysis::Sporadic task{Time{50}, Time{100}, Time{100}};
    analysis::Cluster cluster{3, false, {task, task, task}, {Speed{2'000'000}, Speed::Unit, Speed::Unit}};
    CHECK(passed(analysis::uniform_density_test(cluster)));
    cluster.tasks.back().cost += one_tick;
    CHECK_FALSE(passed(analysis::uniform_density_test(cluster)));
}

TEST_CASE("partitioning knows speeds", "[experiments]") {
    // Only the fast processor can take T1. With T2 it would be 90% full, and the slow one is 60% full.
    const TestSystem system = system_from(R"(
platform: {processors: 2, cluster_size: 1, speeds: [0.5, 2]}
tasks: [{period: 100, wcet: 150}, {period: 100, wcet: 30}, {period: 100, wcet: 25}])");
    Numbers clusters;
    for (const Task& task : system.tasks) {
        clusters.push_back(task.cluster.index());
    }
    CHECK(clusters == Numbers{1, 0, 1});
}

TEST_CASE("a bad platform is refused with its line", "[experiments]") {
    const auto error_in = [](const std::string& head) {
        return system_from(head + "\ntasks: [{period: 9, wcet: 1}]");
    };
    CHECK_THROWS_WITH(error_in("platform: {processors: 1, speeds: [0]}"),
                      mentions("test.yaml:1") && mentions("between 0.001 and 1000"));
    CHECK_THROWS_WITH(error_in("platform: {processors: 2, dedicated: 2}"), mentions("leaves none"));
    CHECK_THROWS_WITH(error_in("platform: {processors: 4, dedicated: 1, cluster_size: 2}"),
                      mentions("not dedicated"));
    CHECK_THROWS_WITH(error_in("platform: {processors: 2}\nresources: {a: {host: 2}}"),
                      mentions("test.yaml:2"));
}
