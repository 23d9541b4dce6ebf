#include "cli/command.hpp"
#include "tests/cli/harness.hpp"

#include <fstream>
#include <sstream>

using namespace rtlock;

namespace {

std::string demo() {
    return source_path("configs/demo.yaml");
}
std::string counterexample() {
    return source_path("configs/counterexamples/omip-lp-schedcat.yaml");
}

} // namespace

TEST_CASE("check ends with status 1 only when a bound is exceeded", "[cli]") {
    const Printed sound = run_rtlock({"check", counterexample(), "--json"});
    CHECK(sound.status == 0);
    CHECK(sound.json("/results/0/bound") == "best");
    CHECK(sound.json("/results/0/status") == "default");
    CHECK(sound.json("/results/0/tasks/2/observed_ns") == "198");

    const Printed refuted = run_rtlock({"check", counterexample(), "--bound", "lp-schedcat"});
    CHECK(refuted.status == 1);
    CHECK_THAT(refuted.out, mentions("T3 is blocked for 198 ns, above its bound of 102 ns") &&
                                mentions("102 ns  198 ns  1.942  exceeded"));
}

TEST_CASE("a witness that check writes replays to its figure", "[cli]") {
    const Scratch scratch;
    const Printed checked =
        run_rtlock({"check", demo(), "-p", "fifo-spin", "--json", "--out", scratch.path("new/folder")});
    // `diagnostics` holds the flash for 700 us, then `logger` for 400 us; the injector comes 1 or 2 ns later.
    CHECK(checked.json("/results/0/tasks/0/bound_ns") == "1100000");
    CHECK(std::stoll(checked.json("/results/0/tasks/0/observed_ns")) >= 1'099'998);
    CHECK(checked.json("/results/0/schedulable") == "false");
    const Printed replayed =
        run_rtlock({"replay", checked.json("/results/0/tasks/0/witness"), "--per-job", "--json"});
    CHECK(replayed.json("/jobs/0/pi_oblivious_ns") == checked.json("/results/0/tasks/0/observed_ns"));
}

TEST_CASE("a task's name cannot steer where its witness goes", "[cli]") {
    const Scratch scratch;
    const std::string file = scratch.file("s.yaml", "{platform: {processors: 1}, tasks: [{name: ../x, wcet: "
                                                    "1, period: 9}, {name: __.X, wcet: 1, period: 9}]}");
    const Printed checked = run_rtlock({"check", file, "--json", "--out", scratch.path("out")});
    CHECK(checked.json("/results/0/tasks/0/witness") == scratch.path("out/none-___x.yaml"));
    CHECK(checked.json("/results/0/tasks/1/witness") == scratch.path("out/none-___X-2.yaml"));
}

TEST_CASE("simulate and analyze print the promised fields", "[cli]") {
    const Printed simulated = run_rtlock({"simulate", demo(), "-p", "omip", "--until", "10ms", "--json"});
    CHECK(simulated.json("/tasks/0/name") == "injector");
    CHECK(simulated.json("/tasks/0/jobs") == "10");
    CHECK(simulated.json("/tasks/0/misses") == "0");
    CHECK(simulated.json("/tasks/0/max_response_ns") == "100000");

    const Printed analysed = run_rtlock({"analyze", demo(), "-p", "omip,mcs", "--bound", "all", "--json"});
    CHECK(analysed.json("/results/3/status") == "refuted");
    CHECK(analysed.json("/results/4/protocol") == "mcs");
    CHECK(run_rtlock({"protocols", "--json"}).json("/protocols/1/bounds") ==
          R"(["best","per-task","coarse"])");
}

TEST_CASE("replay runs a table of releases", "[cli]") {
    const Scratch scratch;
    const std::string table = scratch.file("t.csv", "task,release\ninjector,3ms\ninjector,250\n");
    const Printed replayed =
        run_rtlock({"replay", table, "--system", demo(), "-p", "mcs", "--per-job", "--json"});
    CHECK(replayed.json("/jobs/0/completion_ns") == "350000");
    CHECK(replayed.json("/jobs/1/release_ns") == "3000000");
    CHECK_THAT(run_rtlock({"replay", table}).log, mentions("needs --system"));
}

TEST_CASE("bad usage ends with status 2 and says what to do", "[cli]") {
    const auto [words, message] = GENERATE(table<std::vector<std::string>, std::string>({
        {std::vector<std::string>{}, "a command is missing"},
        {{"chekc"}, "did you mean 'check'?"},
        {{"check"}, "the system file is missing"},
        {{"check", "absent.yaml"}, "absent.yaml: cannot read the file"},
        {{"check", source_path("configs")}, "cannot read the file"},
        {{"check", demo(), "--bugdet", "5"}, "did you mean '--budget'?"},
        {{"check", demo(), "--budget", "0"}, "--budget: 0 is not between 1"},
        {{"check", demo(), "-p", "omp"}, "did you mean 'omip'?"},
        {{"check", demo(), "-p", "omlp-global"},
         "needs global scheduling, and the system has 4 clusters\nprotocols that fit: mcs, fifo-spin"},
        {{"analyze", demo(), "-p", "mcs", "--bound", "lp"}, "expected one of: best, per-task, coarse"},
        {{"analyze", demo(), "--scheduler", "rm", "--test", "qpa"}, "needs the scheduler edf"},
        {{"simulate", demo()}, "names no protocol"},
        {{"simulate", demo(), "-p", "none", "--until", "1e9s"}, "more than 10^12 steps"},
        {{"replay", demo()}, "lists no 'jobs'"},
    }));
    const Printed printed = run_rtlock(words);
    CHECK(printed.status == 2);
    CHECK(printed.out.empty());
    CHECK_THAT(printed.log, mentions(message));
}

TEST_CASE("output that cannot be written ends with status 3", "[cli]") {
    std::ofstream full("/dev/full");
    std::ostringstream log;
    cli::Console console{full, log, false};
    CHECK(cli::run(std::vector<std::string>{"protocols"}, console) == cli::Exit::MachineFailure);
    CHECK_THAT(log.str(), mentions("No space left on device"));
    CHECK(run_rtlock({"check", demo(), "--out", "/dev/null/folder"}).status == 3);
}

TEST_CASE("every command has help with examples", "[cli]") {
    for (const std::string command :
         {"check", "analyze", "simulate", "replay", "groups", "native", "protocols"}) {
        CHECK_THAT(run_rtlock({"--help"}).out, mentions("  " + command));
        CHECK_THAT(run_rtlock({command, "--help"}).out, mentions("Examples:\n  rtlock " + command));
    }
}

TEST_CASE("a job that may end on an empty section needs its processor once more", "[cli]") {
    // L can run out its 5 ns by t = 10, and then waits for H's second job before it takes the lock.
    const Scratch scratch;
    const std::string file = scratch.file("s.yaml", R"(
platform: {processors: 1}
scheduler: fp
time_unit: ns
tasks:
  - {name: H, period: 10, wcet: 5}
  - {name: L, period: 100, deadline: 10, wcet: 5, requests: [{resource: a, length: 0}]}
jobs: [{task: H, release: 0}, {task: H, release: 10}, {task: L, release: 0, runs: [5, 0, 0]}])");
    CHECK(run_rtlock({"simulate", file, "-p", "omip", "--json"}).json("/tasks/1/max_response_ns") == "15");
    CHECK(run_rtlock({"analyze", file, "-p", "omip", "--json"}).json("/results/0/schedulable") == "false");
}

TEST_CASE("an overhead counts in groups, and one that is not given is noted", "[cli]") {
    const Scratch scratch;
    const std::string file = scratch.file(
        "s.yaml",
        "{platform: {processors: 1}, tasks: [{wcet: 9, period: 99, requests: [{resource: a, length: 5}]}]}");
    CHECK(run_rtlock({"groups", file, "--overheads", "table5", "--json"}).json("/duration_ns") == "8100");
    CHECK_THAT(run_rtlock({"simulate", file, "-p", "omip", "--overheads", "table5"}).log,
               mentions("no overhead is given for omip"));
}
