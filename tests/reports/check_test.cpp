#include "base/text_file.hpp"
#include "cli/command.hpp"
#include "reports/check/page.hpp"
#include "reports/check/text.hpp"
#include "reports/result_files.hpp"
#include "tests/cli/harness.hpp"

#include <algorithm>
#include <sstream>

using namespace rtlock;

namespace {

// Under a spin lock, `slow` spins for 700 us and holds the flash for 400 us just as `urgent` arrives, which
// then takes a few nanoseconds less than 700 + 400 + 100 us. Under the OMIP, nothing delays `urgent`.
constexpr std::string_view urgent_beside_flash = R"(
platform: {processors: 2, cluster_size: 1}
tasks:
  - {name: urgent, cluster: 0, period: 5ms, deadline: 250, wcet: 100}
  - {name: slow, cluster: 0, period: 20ms, wcet: 2ms, requests: [{resource: flash, length: 400}]}
  - {name: remote, cluster: 1, period: 20ms, wcet: 2ms, requests: [{resource: flash, length: 700}]})";

Printed check_of(std::string_view system, std::vector<std::string> options) {
    const Scratch scratch;
    options.insert(options.begin(),
                   {"check", scratch.file("s.yaml", std::string{system}), "--budget", "200"});
    return run_rtlock(options);
}

/// With each run of spaces and line breaks as one space, so that a test does not depend on the layout.
std::string flowed(const std::string& text) {
    std::istringstream words{text};
    std::string joined;
    for (std::string word; words >> word;) {
        joined.append(word).append(" ");
    }
    return joined;
}

} // namespace

TEST_CASE("check answers first, ranks, and details only the best protocol", "[reports]") {
    const std::string brief =
        flowed(check_of(urgent_beside_flash, {"-p", "fifo-spin,replica-ticket,omip"}).out);
    CHECK_THAT(brief, mentions("edf The system is schedulable under omip; unschedulable under ") &&
                          mentions("where urgent misses its deadline because a lock request of slow keeps it "
                                   "off its processor."));
    CHECK_THAT(
        brief,
        mentions("protocols schedulable urgent 250 us 100 us 100 us omip unschedulable urgent 250 us"));
    CHECK_THAT(brief, mentions("1.2 ms 1.199 ms fifo-spin, replica-ticket Protocols that behave alike") &&
                          mentions("omip, bound best"));
    CHECK_THAT(brief, !mentions("fifo-spin, bound") && mentions("--all"));
    CHECK_THAT(check_of(urgent_beside_flash, {"-p", "fifo-spin,replica-ticket,omip", "--all"}).out,
               mentions("fifo-spin, bound") && mentions("replica-ticket, bound") && !mentions("--all"));
    CHECK_THAT(check_of(urgent_beside_flash, {"-p", "fifo-spin,omip", "--explain", "remote"}).out,
               mentions("Under fifo-spin, the job of remote") && mentions("Under omip, the job of remote"));
}

TEST_CASE("the demo's answer fits in 60 lines", "[reports]") {
    const Printed printed = run_rtlock({"check", source_path("configs/demo.yaml"), "--budget", "60"});
    CHECK(std::ranges::count(printed.out + printed.log, '\n') <= 60);
}

TEST_CASE("rounding hides no miss and suggests none", "[reports]") {
    CHECK_THAT(
        flowed(check_of("{platform: {processors: 1}, tasks: [{name: a, wcet: 2000001ns, deadline: "
                        "2ms, period: 9ms}]}",
                        {})
                   .out),
        mentions("The system is unschedulable, where a can take 2.000001 ms against a deadline of 2 ms."));
    CHECK_THAT(
        flowed(check_of("{platform: {processors: 1}, scheduler: rm, tasks: [{name: a, wcet: 1234410ns, "
                        "deadline: 1234560ns, period: 9ms}]}",
                        {})
                   .out),
        mentions("a 1.23456 ms 1.2345 ms 1.234 ms met"));
}

TEST_CASE("the answer says why it is open, and when locks were ignored", "[reports]") {
    CHECK_THAT(check_of(urgent_beside_flash, {"-p", "none"}).out,
               mentions("is schedulable with its locks ignored."));
    CHECK_THAT(
        check_of(urgent_beside_flash, {"-p", "omip", "--bound", "lp-schedcat"}).out,
        mentions("is undecided under omip/lp-schedcat (refuted), since a refuted bound proves nothing."));
    // The second job waits for the first, and takes 5 us.
    CHECK_THAT(
        check_of("{platform: {processors: 1}, tasks: [{name: a, wcet: 3, period: 4}], "
                 "jobs: [{task: a, release: 0}, {task: a, release: 1}]}",
                 {})
            .out,
        mentions("is undecided, since the listed jobs that miss a deadline are not all a period apart."));
    // The listed job runs alone, so the overload of 3/4 + 3/4 does not show.
    CHECK_THAT(
        flowed(check_of("{platform: {processors: 1}, scheduler: rm, tasks: [{name: a, wcet: 3, period: 4}, "
                        "{name: b, wcet: 3, period: 4}], jobs: [{task: b, release: 0}]}",
                        {})
                   .out),
        mentions(
            "is undecided, where b is found to take 3 us and has no bound, against a deadline of 4 us."));
}

TEST_CASE("a finding shows under a protocol that is not the best", "[reports]") {
    const Scratch scratch;
    const System system = system_in("configs/demo.yaml");
    std::vector<ProtocolCheck> checks =
        check(select_protocols(system, "omip,fifo-spin", "").choices, {}, {.budget = 20});
    ProtocolCheck& spin = checks.back();
    std::string finding;
    const std::string_view kind = GENERATE("response", "monitor", "verdict");
    if (kind == "response") {
        spin.bounds.front().analysis.verdict.response_bounds[TaskId{0}] = Time{99'999};
        spin.bounds.front().responses[TaskId{0}] = Tightness::Exceeded;
        finding = "above its response bound of 99.999 us.";
    } else if (kind == "monitor") {
        Witness broken = *spin.longest_responses[TaskId{1}];
        broken.violations.push_back({.monitor = "exclusion", .time = zero_time, .detail = "two holders"});
        spin.broken = std::make_shared<Witness>(broken);
        finding = "a monitor trips (exclusion): two holders.";
    } else {
        spin.bounds.front().verdict_refuted = true;
        finding = "passes, but injector misses a deadline.";
    }
    const std::string text = reports::check_text(system, checks, {}, {});
    CHECK_THAT(text, mentions("edf\n\nFINDING: Under fifo-spin, ") && mentions(finding) &&
                         mentions("\nfifo-spin, bound"));
    CHECK_THAT(
        reports::check_page(system, checks, reports::write_witnesses(system, checks, scratch.path(""))),
        mentions(finding));
}

TEST_CASE("a miss says what its response is made of, and whether locks are to blame", "[reports]") {
    // fast runs in [0, 2) and [5, 7), so the first job of mid ends at 8. The second waits for io until
    // 9.5, keeps the processor until it unlocks at 10.5, and runs again from 12.5 to 15.5.
    constexpr std::string_view system = R"(
time_unit: ms
platform: {processors: 2, cluster_size: 1}
scheduler: rm
protocol: mpcp
tasks:
  - {name: fast, cluster: 0, period: 5, wcet: 2}
  - {name: mid, cluster: 0, period: 7, body: [{lock: bus}, {run: 1}, {unlock: bus}, {run: 3}]}
  - {name: io, cluster: 1, period: 10, body: [{lock: bus}, {run: 2}, {unlock: bus}]}
jobs:
  - {task: fast, release: 0}
  - {task: fast, release: 5}
  - {task: fast, release: 10}
  - {task: mid, release: 0}
  - {task: mid, release: 7}
  - {task: io, release: 7.5}
)";
    const std::string text = flowed(check_of(system, {}).out);
    CHECK_THAT(text,
               mentions("mid can take 8.5 ms against a deadline of 7 ms, and is late even without locks") &&
                   mentions(": a deadline is missed") &&
                   mentions("in all, it runs for 4 ms, is blocked for 1.5 ms, gives way to higher priorities "
                            "for 2 ms and waits for its task's previous job for 1 ms"));
    CHECK_THAT(flowed(check_of(urgent_beside_flash, {"-p", "fifo-spin"}).out),
               mentions("in all, it runs for 100 us and is blocked for 1.099 ms") &&
                   !mentions("without locks"));
}

TEST_CASE("a long explanation is capped, and what it leaves out is summed", "[reports]") {
    // Each of the ten requests of `a` waits for one of `b`, which has 1 us left to hold each time.
    constexpr std::string_view system = R"(
platform: {processors: 2, cluster_size: 1}
protocol: fifo-spin
tasks:
  - {name: b, cluster: 1, period: 1ms, wcet: 10, requests: [{resource: r, length: 1, count: 10}]}
  - {name: a, cluster: 0, period: 1ms, wcet: 10, requests: [{resource: r, length: 1, count: 10}]}
jobs: [{task: b, release: 0}, {task: a, release: 0}])";
    CHECK_THAT(check_of(system, {"--explain", "a"}).out,
               mentions("and 4 more waits, none longer than these, for 4 us in all"));
    CHECK_THAT(check_of(system, {"--explain", "a", "--all"}).out,
               mentions("at 18 us, for 1 us: it spins for r") && !mentions("more waits"));
}

TEST_CASE("check's JSON has the outcome, and a response that its witness replays to", "[reports]") {
    const Scratch scratch;
    // Released together, b runs after a: 1000001 + 2000002 ns.
    const Printed printed =
        check_of("{platform: {processors: 1}, scheduler: rm, time_unit: ns, tasks: [{name: a, wcet: 1000001, "
                 "period: 4ms}, {name: <b>, wcet: 2000002, period: 10ms}]}",
                 {"--json", "--out", scratch.path("out")});
    CHECK(printed.json("/results/0/outcome") == "schedulable");
    CHECK(printed.json("/results/0/tasks/1/observed_response_ns") == "3000003");
    CHECK(run_rtlock({"replay", printed.json("/results/0/tasks/1/response_witness"), "--json"})
              .json("/tasks/1/max_response_ns") == "3000003");
    CHECK_THAT(read_text_file(scratch.path("out/index.html")),
               mentions("&#60;b&#62;, job 1: released at 0, due at 10 ms, takes 3.000003 ms&#10;running on "
                        "P0 from 1.000001 ms") &&
                   mentions("found 3 ms, bound") && !mentions("<b>, job") && !mentions("><b></"));
    CHECK(check_of(urgent_beside_flash, {"-p", "mcs", "--json"}).json("/results/0/outcome") ==
          "unschedulable");
}

TEST_CASE("colour adds escape codes and nothing else", "[reports]") {
    const Scratch scratch;
    const std::vector<std::string> words{"check",    scratch.file("s.yaml", std::string{urgent_beside_flash}),
                                         "-p",       "omip,mcs",
                                         "--budget", "20"};
    std::ostringstream out;
    std::ostringstream log;
    cli::Console console{out, log, false, true};
    cli::run(words, console);
    std::string text = out.str();
    CHECK_THAT(text, mentions("\033[32mschedulable\033[0m") && mentions("\033[1;31munschedulable\033[0m"));
    for (std::size_t code = text.find('\033'); code != std::string::npos; code = text.find('\033')) {
        text.erase(code, text.find('m', code) + 1 - code);
    }
    CHECK(text == run_rtlock(words).out);
}
