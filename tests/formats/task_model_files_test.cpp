#include "base/text_file.hpp"
#include "experiments/measured_overheads.hpp"
#include "formats/overheads/schedcat_table.hpp"
#include "formats/system_formats.hpp"
#include "tests/cli/harness.hpp"

using namespace rtlock;

TEST_CASE("a version 2 system file with every key is read whole", "[formats]") {
    const TestSystem system{
        parse_system(read_text_file(source_path("tests/samples/system-v2.yaml")), "sample")};
    CHECK(system.platform.overheads == SchedulerOverheads{Time{2000}, Time{1000}, Time{5000}});
    CHECK(system.ties == Ties::Fifo);
    const Task& control = system.tasks.at(0);
    CHECK(control.jitter == Time{300'000});
    CHECK(control.preemption == Preemption::Cooperative);
    CHECK(control.distribution == Distribution{Distribution::Kind::Normal, Time{120'000}, Time{10'000}});
    CHECK(control.body == Body{Step::run(Time{100'000}, Time{80'000}), Step::suspend(Time{2'000'000}),
                               Step::yield(), Step::run(Time{50'000})});
    const Task& camera = system.tasks.at(1);
    CHECK(camera.preemption == Preemption::Never);
    CHECK(camera.body == Body{ShortForm{Time{900'000}, {}, Time{400'000}, Time{3'000'000}, 2}});
    CHECK(camera.distribution ==
          Distribution{.kind = Distribution::Kind::Histogram,
                       .bins = {{Time{500'000}, 3'000'000}, {Time{900'000}, 500'000}}});
    CHECK(system.tasks.at(2).recurrence == Recurrence::Once);
    CHECK(system.tasks.at(2).deadline == Time{50'000'000});
    CHECK(system.tasks.at(3).is_background());
    CHECK(system.tasks.at(3).distribution ==
          Distribution{Distribution::Kind::Weibull, zero_time, Time{800'000}, 1'500'000});
    CHECK(system.jobs ==
          std::vector<ListedJob>{{TaskId{0}, zero_time, {}, {}, Time{300'000}, {{Time{1'500'000}}}},
                                 {TaskId{1},
                                  Time{10'000},
                                  {},
                                  {},
                                  zero_time,
                                  {{Time{1'000'000}, Time{100'000}}, {Time{2'000'000}, Time{700'000}}}}});
    CHECK(TestSystem{parse_system(system_yaml(system), "written")} == system);
}

TEST_CASE("systems with any features come back from their files, which are of version 2 only if they must be",
          "[formats]") {
    Random random{175};
    for (int round = 0; round < affordable(200); ++round) {
        TestSystem system =
            stress_system({.features = round % 4 != 0 ? ModelFeatures::all() : ModelFeatures{}}, random);
        system.jobs = stress_jobs(system, 2, random);
        const std::string text = system_yaml(system);
        INFO(text);
        REQUIRE(TestSystem{parse_system(text, "written")} == system);
        const bool has_newer_key =
            std::ranges::any_of(std::array{"jitter", "once", "background", "bcet", "run: [", "ties",
                                           "suspension", "suspend:", "yield", "preemptive", "overheads"},
                                [&](const char* key) { return text.find(key) != std::string::npos; });
        REQUIRE_THAT(text, mentions(has_newer_key ? "version: 2" : "version: 1"));
    }
}

TEST_CASE("bad values of the task model get status 2, with the file, line and cause", "[cli]") {
    const auto [task, cause] = GENERATE(table<std::string, std::string>({
        {"period: 10, wcet: 2, jitter: -1", "negative"},
        {"period: 10, wcet: 2, suspension: -1", "negative"},
        {"period: 10, wcet: 2, bcet: -1", "negative"},
        {"period: 10, body: [{run: 1}, {suspend: -1}]", "negative"},
        {"period: 10, body: [{run: [-1, 2]}]", "negative"},
        {"period: 10, body: [{run: [3, 2]}]", "is above its most"},
        {"period: 10, body: [{run: [1, 2, 3]}]", "[least, most]"},
        {"period: 10, wcet: 2, bcet: 3", "bcet"},
        {"background: true, wcet: 2, jitter: 1", "is a background task, so it has no 'jitter'"},
        {"background: true, wcet: 2, period: 10", "is a background task, so it has no 'period'"},
        {"once: true, wcet: 2, period: 10", "runs once, so it has no 'period'"},
        {"period: 10, wcet: 2, preemptive: sometimes", "true, false or cooperative"},
        {"period: 10, wcet: 2, suspensions: 2", "'suspension', which is missing"},
        {"period: 10, body: [{lock: r}, {run: 1}, yield, {unlock: r}]", "cannot yield in a critical section"},
        {"period: 10, wcet: 2, distribution: normal", "needs parameters"},
        {"period: 10, wcet: 2, distribution: {kind: histogram, bins: [{up_to: 3, weight: 1}]}",
         "at most the wcet"},
    }));
    const Scratch scratch;
    const Printed printed = run_rtlock(
        {"analyze", scratch.file("bad.yaml", "platform: {processors: 1}\ntasks:\n  - {" + task + "}\n")});
    CAPTURE(task);
    CHECK(printed.status == 2);
    CHECK_THAT(printed.log, mentions("bad.yaml:3: ") && mentions(cause));
}

TEST_CASE("a listed job keeps to its task's jitter, suspensions and least times", "[formats]") {
    const auto [job, cause] =
        GENERATE(table<std::string, std::string>({{"delay: 3", "longer than the jitter"},
                                                  {"suspensions: [6]", "longer than the 5 ns"},
                                                  {"suspensions: [1, 1]", "lists 2 suspensions"},
                                                  {"runs: [1]", "less than the 2 ns"}}));
    CHECK_THROWS_WITH(
        system_from("platform: {processors: 1}\n"
                    "tasks: [{name: a, period: 20, jitter: 2, body: [{run: [2, 4]}, {suspend: 5}]}]\n"
                    "jobs: [{task: a, release: 0, " +
                    job + "}]"),
        mentions(cause));
}

TEST_CASE("a table's columns fill the task model, and come back from a table", "[formats]") {
    const System system =
        read_any_system("name,wcet_us,period_us,arrival_us,jitter_us,bcet_us,suspension_us,preemptive\n"
                        "a,20,100,0,3,5,7,no\nonce,10,0,50,,,,cooperative\n",
                        "t.csv")
            .system;
    const Task& first = system.tasks.at(0);
    CHECK(Numbers{first.jitter.ns(), first.body.bcet().ns(), first.body.suspension().ns()} ==
          Numbers{3000, 5000, 7000});
    CHECK(first.preemption == Preemption::Never);
    const Task& once = system.tasks.at(1);
    CHECK(once.recurrence == Recurrence::Once);
    CHECK(once.offset == Time{50'000});
    CHECK(once.preemption == Preemption::Cooperative);
    CHECK(system.caveats.unmodelled.empty());

    const Scratch scratch;
    REQUIRE(run_rtlock(
                {"convert", scratch.file("a.yaml", system_yaml(TestSystem{system})), scratch.path("b.csv")})
                .status == 0);
    CHECK(read_any_system(read_text_file(scratch.path("b.csv")), "b.csv").system.tasks == system.tasks);
    CHECK_THROWS_WITH(read_any_system("name,wcet,period,bcet\na,2,10,3\n", "t.csv"), mentions("t.csv:2: "));
    CHECK_THROWS_WITH(read_any_system("name,wcet,period,jitter\na,2,10,-3\n", "t.csv"),
                      mentions("t.csv:2: "));
}

TEST_CASE("a table has columns of yes and no, and counts suspensions", "[formats]") {
    const System table = read_any_system("name,wcet,period,priority,suspension,suspensions,non-preemptive,"
                                         "cooperative,background,once,resource,length\n"
                                         "a,5,50,1,4,2,yes,,no,,r,1\n"
                                         "b,5,60,2,0,0,yes,x,0,,,\n"
                                         "boot,5,,3,,,,,,true,,\n"
                                         "log,5,,,,,no,,yes,,r,1\n"
                                         "log,5,,,,,0,,true,,r,2\n",
                                         "t.csv")
                             .system;
    const System yaml = parse_system(R"(
        platform: {processors: 1}
        scheduler: fp
        tasks:
          - {name: a, wcet: 5, period: 50, priority: 1, suspension: 4, suspensions: 2, preemptive: false,
             requests: [{resource: r, length: 1}]}
          - {name: b, wcet: 5, period: 60, priority: 2, preemptive: cooperative}
          - {name: boot, wcet: 5, priority: 3, once: true}
          - {name: log, wcet: 5, background: true, requests: [{resource: r, length: 1}, {resource: r, length: 2}]})",
                                     "a.yaml")
                            .system;
    CHECK(table.tasks == yaml.tasks);
    CHECK(table.caveats.unmodelled.empty());
    CHECK(table.platform.processors == 1);
    const Scratch scratch;
    const std::string copy = scratch.path("copy.csv");
    CHECK(run_rtlock({"convert", scratch.file("a.yaml", system_yaml(TestSystem{table})), copy}).status == 0);
    const System copied = read_any_system(read_text_file(copy), "copy.csv").system;
    CHECK(copied.tasks.front() == table.tasks.front());
    CHECK(copied.tasks.back().is_background());
    for (const char* text : {"name,wcet,period,jitter,background\na,2,,1,yes\n",
                             "name,wcet,period,suspension,suspensions\na,2,10,1,0\n"}) {
        CAPTURE(text);
        CHECK_THROWS_WITH(read_any_system(text, "t.csv"), mentions("t.csv:2: "));
    }
}

TEST_CASE("a misspelt column withholds the verdict, whatever it holds", "[formats]") {
    const auto is_withheld = [](const std::string& title, const std::string& value) {
        return !read_any_system("name,wcet,period," + title + "\na,2,10," + value + "\n", "t.csv")
                    .system.caveats.unmodelled.empty();
    };
    CHECK(is_withheld("preemtive", "no"));
    CHECK(is_withheld("backround", "yes"));
    CHECK(is_withheld("priorty", "high"));
    CHECK(is_withheld("suspensions", "3"));
    CHECK_FALSE(is_withheld("source", "main.c"));
    CHECK_FALSE(is_withheld("background", "blue"));
    CHECK_FALSE(is_withheld("resources", "0"));
    CHECK(is_withheld("once", "1")); // beside a period
    CHECK(is_withheld("background", "yes"));
    CHECK(is_withheld("suspension,suspensions", ",3"));
}

TEST_CASE("a table of SchedCAT's overheads is read along straight lines that never fall", "[formats]") {
    const SchedcatOverheads table{"TASK-COUNT, CXS, RELEASE\n10, 2.0, 5\n20, 4.0, 3\n40, 5.0, 9\n", "oh.csv"};
    CHECK(Numbers{table.at("cxs", 5).ns(), table.at("cxs", 15).ns(), table.at("cxs", 60).ns()} ==
          Numbers{1000, 3000, 6000});
    CHECK(Numbers{table.at("release", 20).ns(), table.at("release", 30).ns()} == Numbers{5000, 7000});
    CHECK(table.at("tick", 20) == zero_time);
    CHECK_THROWS_WITH(SchedcatOverheads("TASK-COUNT, CXS\n10, -1\n", "oh.csv"), mentions("oh.csv:2: "));
    CHECK_THROWS_WITH(SchedcatOverheads("TASK-COUNT, CSX\n10, 1\n", "oh.csv"), mentions("oh.csv:1: "));
    CHECK_THROWS_WITH(SchedcatOverheads("WSS, L2\n4, 1\n", "oh.csv"), mentions("working set"));
}

TEST_CASE("a table of SchedCAT's overheads is read as a spreadsheet saves it", "[formats]") {
    for (const char* text : {"TASK-COUNT;CXS\n10;2,5\n", "TASK-COUNT\tCXS\n10\t2.5\n",
                             "TASK-COUNT,CXS,\n10,2.5,\n", "sep=,\nOur board,\nTask Count,CXS\n10,2.5\n"}) {
        CAPTURE(text);
        CHECK(SchedcatOverheads{text, "oh.csv"}.at("cxs", 10) == Time{2500});
    }
    CHECK_THROWS_WITH(SchedcatOverheads("TASK-COUNT,CXS\n10,2,5\n", "oh.csv"), mentions("oh.csv:2: "));
    CHECK_FALSE(SchedcatOverheads::recognises("scheduler:\n  context_switch: 5us  # by cache, WSS, load\n"));
}

TEST_CASE("each column of SchedCAT's overheads goes into the system, or is named", "[formats]") {
    SystemFile loaded =
        parse_system("{platform: {processors: 2}, tasks: [{period: 1ms, jitter: 1, wcet: 9}]}", "system");
    const Scratch scratch;
    apply_measured_overheads(loaded,
                             scratch.file("oh.csv", "TASK-COUNT,CXS,SCHEDULE,RELEASE,RELEASE-LATENCY,IPI-"
                                                    "LATENCY,TICK,LOCK,UNLOCK,SYSCALL-IN,SYSCALL-OUT\n"
                                                    "1,1,2,4,8,16,32,0.1,0.2,0.4,0.8\n"));
    CHECK(loaded.system.platform.overheads == SchedulerOverheads{Time{3000}, Time{4000}});
    CHECK(loaded.system.tasks.front().jitter == Time{25'000});
    CHECK(loaded.system.options.overheads.at("fifo-spin") == Time{300});
    CHECK(loaded.system.options.overheads.at("omip") == Time{2700});
    CHECK(loaded.system.caveats.assumptions == std::vector<std::string>{"a kernel without a timer tick"});
}

TEST_CASE("a picture with histograms has only the start of a long schedule", "[cli]") {
    const Scratch scratch;
    const std::string system =
        scratch.file("a.yaml", "{platform: {processors: 1}, tasks: [{name: a, period: 1ms, wcet: 500}]}");
    const std::string picture = scratch.path("a.svg");
    const Printed printed =
        run_rtlock({"simulate", system, "--until", "1s", "--percentiles", "--svg", picture});
    CHECK_THAT(printed.log, mentions("the schedule up to 11.5 ms"));
    CHECK_THAT(read_text_file(picture),
               mentions("jobs by response time") && mentions("a, job 12:") && !mentions("a, job 13"));
    CHECK(run_rtlock({"simulate", system, "--until", "20ms", "--svg", picture}).status == 0);
    CHECK_THAT(read_text_file(picture), mentions("a, job 20:") && !mentions("jobs by response time"));
}

TEST_CASE("the docs have the catalog's table of features, and an example that is schedulable", "[cli]") {
    const std::string docs = read_text_file(source_path("docs/task-model.md"));
    CHECK_THAT(docs, mentions(run_rtlock({"protocols", "--features"}).out));
    const std::size_t start = docs.find("version: 2");
    const Scratch scratch;
    const std::string example =
        scratch.file("example.yaml", docs.substr(start, docs.find("```", start) - start));
    CHECK(run_rtlock({"check", example, "--budget", "200", "--json"}).json("/results/0/outcome") ==
          "schedulable");
}
