#include "experiments/native/threads.hpp"
#include "tests/cli/harness.hpp"

using namespace rtlock;

namespace {

bool has_two_cores() {
    const bool has = native::usable_cores().size() >= 2;
    if (!has) {
        WARN("skipped: this test needs two cores");
    }
    CHECK_FALSE(native::usable_cores().empty());
    return has;
}

/// The events are so far apart that no latency reorders them.
std::string slow_migration(const Scratch& scratch) {
    return scratch.file("migration.yaml", R"(
time_unit: ms
platform: {processors: 2, cluster_size: 1}
tasks:
  - {name: urgent, cluster: 0, period: 5000, deadline: 2000, offset: 100, wcet: 300}
  - {name: holder, cluster: 0, period: 5000, body: [{lock: a}, {run: 300}, {unlock: a}]}
  - {name: waiter, cluster: 1, period: 5000, offset: 50, body: [{lock: a}, {run: 1}, {unlock: a}]})");
}

} // namespace

TEST_CASE("on real threads, a preempted holder migrates and an independent task is not delayed", "[native]") {
    if (!has_two_cores()) {
        return;
    }
    const Scratch scratch;
    const std::string protocol = GENERATE("omip", "gipp");
    const Printed run = run_rtlock({"native", "run", slow_migration(scratch), "-p", protocol, "--json",
                                    "--trace", scratch.path("run.yaml")});
    REQUIRE(run.status == 0);
    CHECK(run.json("/tasks/0/measured_ns") == "0");
    CHECK(run.json("/tasks/1/cores/0") != run.json("/tasks/1/cores/1"));

    const Printed recorded = run_rtlock({"replay", scratch.path("run.yaml"), "--json"});
    CHECK(recorded.json("/tasks/2/max_pi_oblivious_ns") == run.json("/tasks/2/measured_ns"));
    CHECK(run_rtlock({"replay", scratch.path("run.yaml"), "-p", protocol, "--json"})
              .json("/tasks/2/max_pi_oblivious_ns") == "250000000");
}

TEST_CASE("on real threads, a spin lock delays a task without resources", "[native]") {
    if (!has_two_cores()) {
        return;
    }
    const Scratch scratch;
    const Printed run = run_rtlock({"native", "run", slow_migration(scratch), "-p", "fifo-spin", "--json"});
    CHECK(run.json("/tasks/0/simulated_ns") == "200000000");
    CHECK(run.json("/tasks/0/measured_ns") != "0");
    CHECK(run.json("/tasks/1/migrations") == "0");
}

TEST_CASE("every protocol runs a contended system on real threads to its end", "[native]") {
    if (!has_two_cores()) {
        return;
    }
    const Scratch scratch;
    const std::string file = scratch.file("system.yaml", R"(
platform: {processors: 2}
resources: {a: {wait: suspend}, b: {wait: spin}}
tasks:
  - {period: 2ms, body: [{lock: a}, {run: 100}, {lock: b}, {run: 50}, {unlock: [a, b]}, {run: 50}]}
  - {period: 3ms, wcet: 500, requests: [{resource: b, length: 100, count: 2}]}
  - {period: 5ms, wcet: 900, requests: [{resource: a, length: 600}]}
  - {period: 1ms, wcet: 50, offset: 100})");
    for (const Protocol& protocol : catalog()) {
        CAPTURE(protocol.name);
        const bool uniprocessor = protocol.name == "pcp" || protocol.name == "srp";
        const Printed run =
            run_rtlock({"native", "run", file, "-p", std::string{protocol.name}, "--until", "15ms", "--json",
                        "--processors", uniprocessor ? "1" : "2", "--scheduler",
                        protocol.name == "omip" || protocol.name == "gipp" ? "edf" : "rm", "--cluster-size",
                        protocol.clusters == SupportedClusters::Global ? "2" : "1"});
        REQUIRE(run.status == 0);
        CHECK(run.json("/tasks/0/jobs") == "8");
    }
}

TEST_CASE("a native run ends although its last job hands the core back to a spinner", "[native]") {
    if (!has_two_cores()) {
        return;
    }
    const Scratch scratch;
    const std::string file = scratch.file("system.yaml", R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: brief, cluster: 0, period: 1s, offset: 10ms, wcet: 1ms}
  - {name: spinner, cluster: 0, period: 1s, offset: 5ms, body: [{lock: a}, {run: 1ms}, {unlock: a}]}
  - {name: holder, cluster: 1, period: 1s, body: [{lock: a}, {run: 30ms}, {unlock: a}]})");
    const Printed run = run_rtlock({"native", "run", file, "-p", "mrsp", "--until", "20ms", "--json"});
    REQUIRE(run.status == 0);
    CHECK(run.json("/tasks/1/jobs") == "1");
}

TEST_CASE("a native run uses a dedicated core, and refuses speeds", "[native]") {
    const Scratch scratch;
    const auto run_on = [&](const std::string& platform) {
        const std::string tasks =
            "\ntasks: [{period: 2ms, wcet: 300, requests: [{resource: a, length: 100}]}]";
        return run_rtlock({"native", "run", scratch.file("system.yaml", platform + tasks), "-p", "dflp",
                           "--until", "6ms", "--json"});
    };
    CHECK_THAT(run_on("platform: {processors: 1, speeds: [2]}").log, mentions("cannot set the speeds"));
    if (has_two_cores()) {
        CHECK(run_on("platform: {processors: 2, dedicated: 1}").json("/tasks/0/migrations") == "6");
    }
}

TEST_CASE("a system with more processors than the machine is refused", "[native]") {
    const Printed run =
        run_rtlock({"native", "run", source_path("configs/demo.yaml"), "-p", "omip", "--processors", "4096"});
    CHECK(run.status == 2);
    CHECK_THAT(run.log, mentions("the system has 4096 processors, and this machine"));
}

TEST_CASE("a bench measures every protocol, and its output serves as overheads", "[native]") {
    const Scratch scratch;
    const Printed bench = run_rtlock(
        {"native", "bench", "-p", "all", "--threads", "1", "--rounds", "20", "--length", "1us", "--json"});
    REQUIRE(bench.status == 0);
    CHECK(bench.json("/results/0/requests") == "20");
    const std::string system = scratch.file(
        "s.yaml",
        "{platform: {processors: 1}, tasks: [{period: 1s, wcet: 1, requests: [{resource: a, length: 1}]}]}");
    const Printed simulated = run_rtlock(
        {"simulate", system, "-p", "mcs", "--overheads", scratch.file("bench.json", bench.out), "--json"});
    CHECK(std::stoll(simulated.json("/tasks/0/max_response_ns")) ==
          1000 + std::stoll(bench.json("/results/0/overhead/p99_ns")));
}

TEST_CASE("a bench with more spinning threads than cores warns, and keeps to its time limit", "[native]") {
    const std::string threads = std::to_string(native::usable_cores().size() + 1);
    const Printed bench =
        run_rtlock({"native", "bench", source_path("configs/native/high-contention.yaml"), "-p",
                    "replica-ticket", "--threads", threads, "--rounds", "1000000", "--time-limit", "50ms"});
    CHECK(bench.status == 0);
    CHECK_THAT(bench.log, mentions("threads spin on") && mentions("reached the time limit"));
}
