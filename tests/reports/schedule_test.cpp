#include "base/text_file.hpp"
#include "formats/sched_trace/sched_trace.hpp"
#include "reports/schedule/schedule.hpp"
#include "tests/cli/harness.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

using namespace rtlock;

namespace {

/// `low` holds `a` from 0 to 36. `high` asks for it at 18, and under inheritance `mid` waits from then on.
constexpr std::string_view inversion = R"(
time_unit: ns
platform: {processors: 1}
scheduler: fp
protocol: omlp-global
tasks:
  - {name: <script>, period: 99, body: [{run: 6}, {lock: a}, {run: 12}, {unlock: a}]}
  - {name: =1+1, period: 99, wcet: 18}
  - {name: low, period: 99, body: [{lock: a}, {run: 36}, {unlock: a}]}
jobs: [{task: low, release: 0}, {task: <script>, release: 12}, {task: =1+1, release: 24}])";

} // namespace

TEST_CASE("the terminal's timeline of an inversion, worked by hand", "[reports]") {
    const Scratch scratch;
    const std::string out =
        run_rtlock({"replay", scratch.file("s.yaml", std::string{inversion}), "--timeline"}).out;
    // The run takes 72 ns, so a column is a nanosecond.
    const auto row = [](std::string_view name, std::initializer_list<std::pair<char, std::size_t>> parts) {
        std::string text = fmt::format("\n{:10}", name);
        for (const auto& [sign, length] : parts) {
            text.append(length, sign);
        }
        return text;
    };
    CHECK_THAT(out,
               mentions(row("<script>", {{' ', 12}, {'=', 6}, {'.', 24}, {'a', 12}}) +
                        row("", {{' ', 18}, {'^', 24}}) + row("=1+1", {{' ', 24}, {'-', 30}, {'=', 18}}) +
                        row("low", {{'a', 12}, {'-', 6}, {'a', 24}}) + "\n"));
}

TEST_CASE("names stay text in pictures, traces and tables", "[reports]") {
    const Scratch scratch;
    const std::string file = scratch.file("s.yaml", std::string{inversion});
    run_rtlock({"replay", file, "--svg", scratch.path("a.svg"), "--rows", "processor", "--chrome-trace",
                scratch.path("a.json")});
    CHECK_THAT(read_text_file(scratch.path("a.svg")),
               mentions("&#60;script&#62;, job 1: released at 12 ns, due at 111 ns, takes 42 ns&#10;running "
                        "on P0 from 42 ns to 54 ns (12 ns)&#10;in a critical section: holds a") &&
                   !mentions("<script"));
    CHECK_THAT(run_rtlock({"convert", file, "--to", "csv"}).out, mentions("\n'=1+1,"));
    CHECK_THAT(run_rtlock({"convert", file, "--to", "simso"}).out, !mentions("<script"));
    const auto events = nlohmann::json::parse(read_text_file(scratch.path("a.json"))).at("traceEvents");
    const auto section = std::ranges::find_if(
        events, [](const auto& event) { return event.at("name") == "<script>: running; holds a"; });
    REQUIRE(section != events.end());
    CHECK((section->at("ts") == 0.042 && section->at("dur") == 0.012));
}

TEST_CASE("a timeline adds up to the kernel's figures, and survives sched_trace", "[reports]") {
    Random random{31};
    for (const Protocol& protocol : catalog()) {
        for (int round = 0; round < 5; ++round) {
            TestSystem system = system_for(protocol, {}, random);
            system.jobs = stress_jobs(system, 3, random);
            const Simulation run = simulate(system, protocol, {.per_job = true, .most_phases = 100'000});
            const sim::Timeline timeline = run.timeline.value_or(sim::Timeline{});
            std::vector<sim::JobRecord> summed;
            for (const TaskId task : timeline.jobs.ids()) {
                const std::size_t first = summed.size();
                summed.resize(first + timeline.jobs[task].size());
                for (const sim::Phase& phase : timeline.phases[task]) {
                    summed.at(first + phase.job).pi_oblivious +=
                        phase.pi_blocked ? phase.until - phase.from : zero_time;
                    summed.at(first + phase.job).spin +=
                        phase.state == sim::JobState::Spinning ? phase.until - phase.from : zero_time;
                }
            }
            const std::vector<sim::JobRecord> jobs = run.jobs.value_or(std::vector<sim::JobRecord>{});
            CAPTURE(protocol.name, round);
            CHECK(each(summed, &sim::JobRecord::pi_oblivious) == each(jobs, &sim::JobRecord::pi_oblivious));
            CHECK(each(summed, &sim::JobRecord::spin) == each(jobs, &sim::JobRecord::spin));

            const Scratch scratch;
            reports::write_sched_trace(system, timeline, scratch.path(""));
            std::vector<std::string> files;
            for (const auto& entry : std::filesystem::directory_iterator{scratch.path("")}) {
                files.push_back(entry.path());
            }
            CHECK(std::ranges::equal(litmus::read_trace(files).recorded, jobs,
                                     [](const RecordedJob& read, const sim::JobRecord& job) {
                                         return read.release == job.release &&
                                                read.completion == job.completion &&
                                                read.migrations == job.migrations;
                                     }));
        }
    }
}
