#include "experiments/loading.hpp"
#include "experiments/native/throttling.hpp"
#include "tests/cli/harness.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

using namespace rtlock;

namespace {

Printed run_case(const std::string& command, const std::string& file, std::vector<std::string> options = {}) {
    options.insert(options.begin(), {command, source_path("tests/cases/wrong/" + file)});
    return run_rtlock(options);
}

std::string verdict_on(const std::string& file, std::vector<std::string> options = {}) {
    options.emplace_back("--json");
    return run_case("analyze", file, options).json("/results/0/schedulable");
}

Numbers responses_of(const std::string& file, std::vector<std::string> options = {}) {
    options.emplace_back("--json");
    const nlohmann::json printed = nlohmann::json::parse(run_case("simulate", file, options).out);
    Numbers responses;
    for (const nlohmann::json& task : printed.at("tasks")) {
        responses.push_back(task.at("max_response_ns").get<std::int64_t>());
    }
    return responses;
}

} // namespace

TEST_CASE("a quote that is never closed loses no task", "[cli]") {
    const Printed printed = run_case("analyze", "yaml-unclosed-quote.yaml");
    CHECK(printed.status == 2);
    CHECK_THAT(printed.log, mentions("quote.yaml:5: the quote \" that starts 'control' is never closed"));
}

TEST_CASE("half a million million jobs all count", "[cli]") {
    // (10^15 + 2000) / 2000 jobs of `fast`, each with 1 us on the processor of `slow`.
    const Printed printed = run_case("analyze", "jobs-cap.yaml", {"-p", "dflp", "--json"});
    CHECK(printed.json("/results/0/tasks/1/bound_ns") == "500000000001000");
    CHECK(printed.json("/results/0/schedulable") == "false");
}

TEST_CASE("an R/W RNLP writer takes only what is read with its own resources", "[cli]") {
    CHECK(run_case("replay", "rw-rnlp-closure.yaml", {"-p", "rw-rnlp", "--per-job", "--json"})
              .json("/jobs/1/completion_ns") == "11000");
}

TEST_CASE("an assumed platform is named, and gives way to the options", "[cli]") {
    CHECK(verdict_on("overload.csv", {"--processors", "1"}) == "false");
    CHECK(run_case("analyze", "overload.csv", {"--processors", "4", "--json"}).json("/platform") ==
          R"({"assumed":false,"cluster_size":4,"processors":4,"scheduler":"fp"})");
    for (const char* command : {"analyze", "check"}) {
        CHECK_THAT(run_case(command, "overload.csv").out,
                   mentions("schedulable by responses, assuming 2 processors in one cluster"));
        const Printed printed = run_case(command, "overload.csv", {"--json"});
        CHECK(printed.json("/platform/assumed") == "true");
        CHECK(printed.json("/results/0/assumptions/0") == "2 processors in one cluster");
    }
}

TEST_CASE("several assumptions read as one list", "[cli]") {
    const Scratch scratch;
    const std::string table = scratch.file("tasks.csv", "name,wcet,period\na,1,4\nboot,1,0\n");
    CHECK_THAT(run_rtlock({"check", table}).out,
               mentions("Assuming 1 processor, EDF and that 'boot' runs once"));
}

TEST_CASE("the columns of public tables mean what their authors meant", "[cli]") {
    CHECK(verdict_on("pe-column.csv") == "false");
    CHECK(run_case("analyze", "resource-case.csv", {"-p", "srp", "--json"})
              .json("/results/0/tasks/0/bound_ns") == "400000");
    CHECK(responses_of("p-column.csv") == Numbers{8000, 10'000});
    CHECK(responses_of("priority-high-first.csv", {"--priority-order", "high-first"}) ==
          Numbers{14'000, 2000});
    CHECK(responses_of("comment-burst.csv", {"--scheduler", "rm"}) == Numbers{1000, 3000});
    CHECK(verdict_on("blank-priority.csv", {"--scheduler", "edf"}) == "true");
    CHECK_THAT(run_case("analyze", "blank-priority.csv").log, mentions("csv:3: task 'b' has no priority"));
    CHECK(verdict_on("headerless.csv", {"--columns", "offset,wcet,deadline,period"}) == "true");
    CHECK(verdict_on("table.xlsx") == "true");
    CHECK(responses_of("table.xlsx").size() == 2);
}

TEST_CASE("SimSo's files give SimSo's schedule, or say that they do not", "[cli]") {
    CHECK(responses_of("simso-p-rm.xml") == Numbers{2'000'000, 3'000'000});
    CHECK_THAT(run_case("simulate", "simso-speeds.xml").log,
               mentions("SimSo's, which takes any free processor"));
    CHECK(responses_of("simso-negative.xml", {"--processors", "1"}) == Numbers{5'000'000, 16'000'000});
}

TEST_CASE("exports suit the tools that they are for", "[cli]") {
    CHECK(run_case("convert", "rtapp-preempt.yaml", {"--to", "rt-app"}).json("/tasks/lo/run1") == "10000");
    const std::string ordered = run_case("convert", "schedcat-order.yaml", {"--to", "schedcat"}).out;
    CHECK(ordered.find("\"fast\"") < ordered.find("\"slow\""));
    CHECK_THAT(run_case("convert", "schedcat-nest.yaml", {"--to", "schedcat"}).out,
               mentions(R"(res_id="0" res_name="outer")") && mentions(R"(res_id="1" res_name="inner")"));
}

TEST_CASE("a load above the kernel's real-time limit gets a warning", "[cli]") {
    const System system = system_in("tests/cases/wrong/native-throttle.yaml");
    const auto warnings = [&](std::int64_t milliseconds) {
        return native::throttling_warnings(prepare(system, find_protocol("pip")), {},
                                           {Time{milliseconds * 1'000'000}, Time{1'000'000'000}});
    };
    CHECK_THAT(warnings(950).at(0), mentions("processor 0 is busy for 970 ms of 1 s"));
    CHECK(warnings(970).empty());
}

TEST_CASE("what cannot be modelled withholds the verdict, also after a conversion", "[cli]") {
    const Scratch scratch;
    const std::string table = scratch.file("t.csv", "name,wcet,period,blocking\na,1,10,0\nb,1,10,3\n");
    REQUIRE(run_rtlock({"convert", table, scratch.path("t.yaml")}).status == 0);
    for (const std::string& file : {table, scratch.path("t.yaml")}) {
        for (const char* command : {"analyze", "check"}) {
            CHECK_THAT(run_rtlock({command, file}).out,
                       mentions("no verdict, since rtlock cannot model the column 'blocking'"));
            CHECK(run_rtlock({command, file, "--json"}).json("/results/0/schedulable") == "false");
        }
    }
    CHECK(run_rtlock({"analyze", table, "--ignore-columns", "Blocking", "--json"})
              .json("/results/0/schedulable") == "true");
}

TEST_CASE("a test that gives up says so", "[cli]") {
    // The utilization is 1 - 10^-12, so Baruah's test would have to look at windows longer than any time.
    const Scratch scratch;
    const std::string file =
        scratch.file("s.yaml", "{time_unit: ns, platform: {processors: 1}, tasks: [{wcet: 1, period: 4}, "
                               "{wcet: 749999999999, period: 1000000000000}]}");
    CHECK_THAT(run_rtlock({"analyze", file, "--test", "baruah"}).out,
               mentions("undecided, since baruah gave up"));
    CHECK(run_rtlock({"analyze", file, "--test", "baruah", "--json"}).json("/results/0/gave_up") == "true");
    CHECK(run_case("analyze", "overload.csv", {"--processors", "1", "--json"}).json("/results/0/gave_up") ==
          "false");

    // Each step of the iteration adds one job of `a`, and `b` needs ten million of them.
    const std::string creeping = scratch.file(
        "c.yaml", "{time_unit: ns, platform: {processors: 1}, scheduler: rm, tasks: "
                  "[{wcet: 99999999, period: 100000000}, {wcet: 10000000, period: 10000000000000000}]}");
    CHECK(run_rtlock({"analyze", creeping, "--test", "rta", "--json"}).json("/results/0/gave_up") == "true");
}

TEST_CASE("an option's value is never the next option", "[cli]") {
    for (const char* next : {"--json", "-p", "--jsno"}) {
        const Printed printed = run_case("simulate", "overload.csv", {"--svg", next});
        CHECK(printed.status == 2);
        CHECK_THAT(printed.log, mentions("--svg"));
        CHECK_FALSE(std::filesystem::exists(next));
    }
}

TEST_CASE("a sched_trace leaves no file of an earlier run, and notes what 32 bits cannot hold", "[cli]") {
    const Scratch scratch;
    const std::string file = scratch.file("t.csv", "name,wcet,period\nslow,1ms,5s\n");
    const auto write = [&](const char* processors) {
        return run_rtlock({"simulate", file, "--processors", processors, "--sched-trace", scratch.path("")});
    };
    write("4");
    CHECK_THAT(write("2").log, mentions("the period of 'slow', 5 s, is past the 32 bits"));
    CHECK(std::distance(std::filesystem::directory_iterator{scratch.path("")}, {}) == 3);
}

TEST_CASE("columns line up for wide and combining characters", "[cli]") {
    const Scratch scratch;
    const std::string file =
        scratch.file("t.csv", "name,wcet,period\n\u5236\u5FA1,1,9\nabcd,1,9\nq\u0303\u0323uee,1,9\n");
    const std::string out = run_rtlock({"analyze", file}).out;
    for (const char* name : {"\u5236\u5FA1", "abcd", "q\u0303\u0323uee"}) {
        CHECK_THAT(out, mentions(fmt::format("\n  {}        0  1 us", name)));
    }
}
