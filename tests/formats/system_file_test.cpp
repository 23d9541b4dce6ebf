#include "base/text_file.hpp"
#include "formats/releases/release_table.hpp"
#include "tests/support/support.hpp"
#include "workloads/resources/nesting.hpp"
#include "workloads/resources/sections.hpp"

using namespace rtlock;

namespace {

/// Its tasks start on line 3.
std::string with_tasks(const std::string& tasks) {
    return "platform: {processors: 2}\ntasks:\n" + tasks;
}

std::string with_body(const std::string& steps) {
    return with_tasks("- period: 10\n  body:\n" + steps);
}

} // namespace

TEST_CASE("a version 1 system file with every feature is read whole", "[formats]") {
    const TestSystem system{
        parse_system(read_text_file(source_path("tests/samples/system-v1.yaml")), "sample")};
    CHECK(system.platform == Platform{4, 2, {Speed::Unit, Speed::Unit, Speed{500'000}, Speed{500'000}}});
    CHECK(system.scheduler == Scheduler::FixedPriority);
    CHECK(system.protocol == "omip");
    CHECK(system.resources.at(0) == Resource{"gpu", 4});
    CHECK(system.resources.at(1) == Resource{"disk", 1, Wait::Suspend, false});

    const Task& brake = system.tasks.at(0);
    CHECK(Numbers{brake.period.ns(), brake.deadline.ns(), brake.offset.ns(), brake.wcet().ns()} ==
          Numbers{10'000'000, 8'000'000, 500, 127'000});
    const std::vector<Section> sections = sections_of(brake);
    REQUIRE(sections.size() == 2);
    CHECK(sections[0].length == Time{20'000});
    CHECK(claims_text(system, sections[0].claims) == "a, b");
    CHECK(claims_text(system, sections[1].claims) == "disk (read), gpu x2");

    const Task& logger = system.tasks.at(1);
    CHECK(logger.deadline == logger.period);
    CHECK(logger.wcet() == Time{2'000'000});
    CHECK(sections_of(logger).size() == 2);
    CHECK(system.options.cglp_groups ==
          std::vector<std::vector<RequestName>>{{{TaskId{0}, 0}, {TaskId{0}, 1}},
                                                {{TaskId{1}, 0}, {TaskId{1}, 1}}});
    CHECK(system.jobs.value_or(std::vector<ListedJob>{}).at(1).runs.at(1) == Time{3000});
    CHECK(TestSystem{parse_system(system_yaml(system), "written")} == system);
}

TEST_CASE("any system is written so that it reads back the same", "[formats]") {
    const std::array<std::string, 8> names{"null", "a: b",        "#x",       R"("q" \)",
                                           "12",   "line\nbreak", "<script>", "Z\u00FCnd [1]"};
    Random random{4};
    for (int round = 0; round < 100; ++round) {
        TestSystem system = stress_system({}, random);
        system.jobs = stress_jobs(system, 2, random);
        system.tasks.front().name = system.resources.front().name = random.pick(names);
        INFO(system_yaml(system));
        REQUIRE(TestSystem{parse_system(system_yaml(system), "written")} == system);
    }
}

TEST_CASE("bad input is refused with the file, the line and the cause", "[formats]") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {with_tasks("- wcet: 1\n  peroid: 5"), "4: unknown key 'peroid'; did you mean 'period'?"},
        {with_tasks("- wcet: 1\n  period: 0"), "4: the period is zero"},
        {with_tasks("- wcet: 1\n  period:\n  name: x"),
         "4: 'period' needs a single value here, but has nothing"},
        {with_tasks("- wcet: 1"), "3: the key 'period' is missing"},
        {with_tasks("- wcet: 1\n  period: 1e30"), "4: period: the time '1e30' overflows"},
        {with_tasks("- wcet: 1\n  period: 5\n  Period: 6"), "5: the key 'period' is given twice"},
        {with_tasks("- {wcet: 1, period: 5, name: x}\n- {wcet: 1, period: 5, name: x}"),
         "4: two tasks are named 'x'"},
        {with_tasks("- {wcet: 1, period: 5, cluster: 1}"),
         "3: task 'T1' is in cluster 1, but the last cluster is 0"},
        {with_tasks("- {wcet: 1, period: 5, cluster: 0}\n- {wcet: 1, period: 5}"),
         "4: only one of the tasks 'T1' and 'T2' has a 'cluster'"},
        {with_tasks("- wcet: 5\n  period: 9\n  requests: [{resource: a, length: 3, count: 2}]"),
         "5: the critical sections of task 'T1' take 6 us, longer than its wcet of 5 us"},
        {with_tasks("- {wcet: 5, period: 9, requests: [{resource: a, length: 1e9s, count: 99}]}"),
         "3: a computed time overflows"},
        {with_tasks("- {wcet: 5, period: 9, requests: [{resource: a, length: 0, count: 4000000}]}"),
         "3: the system has more than 4000000 steps"},
        {with_body("  - run: 1\n  - lock: a"),
         "6: unbalanced lock: task 'T1' locks 'a', and never unlocks it"},
        {with_body("  - run: 1\n  - unlock: a"),
         "6: unbalanced lock: task 'T1' unlocks 'a', which it does not hold"},
        {with_body("  - lock: a\n  - lock: a"),
         "6: unbalanced lock: task 'T1' locks 'a', which it already holds since line 5"},
        {with_body("  - lock: {a: 2}"), "5: task 'T1' asks for 2 replicas of 'a', which has 1"},
        {with_body("  - lock: {a: raed}"), "5: unknown mode 'raed'; did you mean 'read'?"},
        {with_body("  - run: 1\n    lock: a"), "5: a step is exactly one of"},
        {with_body("  - run: 1e9s\n  - run: 1e9s"), "6: a computed time overflows"},
        {with_body("  - run: 1\njobs:\n- {task: T2, release: 0}"),
         "7: unknown task 'T2'; did you mean 'T1'?"},
        {with_body("  - run: 1\njobs:\n- {task: T1, release: 0, runs: [2]}"),
         "7: run 1 takes 2 us, longer than the 1 us"},
        {with_body("  - run: 1\njobs:\n- {task: T1, release: 0, runs: [1, 1]}"),
         "7: 'runs' has 2 lengths, but task 'T1' has 1"},
        {with_body("  - run: 1\noptions: {cglp: {groups: [[T1/1]]}}"), "6: there is no request 'T1/1'"},
        {with_body("  - run: 1\n---\ntasks: []"), "7: a second YAML document"},
        {"platform:\n  processors: 4\n  cluster_size: 3",
         "3: the cluster_size 3 does not divide the 4 processors"},
        {"tasks: [{wcet: 1, period: 2}]", "1: the number of processors is missing"},
        {"novelty: 1\nversion: 3", "2: the file has format version 3"},
        {"", "1: the file needs keys with values"},
        {",", "1: "},
        {"tasks: [a\nplatform: b", "2: this is not valid YAML"},
        {"tasks: " + std::string(5000, '['), "1: lists and maps are nested too deeply"},
        {"platform: {processors: 1}\ntasks: &self [*self]",
         "2: an alias stands inside the value that it names"},
    }));
    CHECK_THROWS_WITH(parse_system(text, "bad.yaml"), mentions("bad.yaml:" + message));
}

TEST_CASE("a nesting cycle is read, and can deadlock unless an outer lock keeps its tasks apart",
          "[formats]") {
    const std::string text =
        with_tasks(R"(- {period: 9, body: [{lock: a}, {lock: b}, {run: 1}, {unlock: [a, b]}]}
- {period: 9, body: [{lock: b}, {lock: c}, {unlock: b}, {lock: d}, {run: 1}, {unlock: [c, d]}]}
- {period: 9, body: [{lock: c}, {lock: a}, {run: 1}, {unlock: [a, c]}]})");
    CHECK(may_deadlock(parse_system(text, "cycle.yaml").system));
    CHECK_FALSE(may_deadlock(
        parse_system(
            with_tasks(
                R"(- {period: 9, body: [{lock: gate}, {lock: a}, {lock: b}, {run: 1}, {unlock: [a, b, gate]}]}
- {period: 9, body: [{lock: gate}, {lock: b}, {lock: a}, {run: 1}, {unlock: [a, b, gate]}]})"),
            "gated.yaml")
            .system));
}

TEST_CASE("the nesting order is transitive, and groups join what is held together", "[formats]") {
    const System system = system_from(with_tasks(R"(
- {period: 9, body: [{lock: a}, {lock: b}, {unlock: a}, {lock: c}, {run: 1}, {unlock: [b, c]}]}
- {period: 9, body: [{lock: [d, e]}, {run: 1}, {unlock: [d, e]}, {lock: f}, {unlock: f}]})"));
    const auto below = resources_below(system);
    CHECK(below.at(0) == std::vector{ResourceId{1}, ResourceId{2}});
    CHECK(below.at(3).empty());
    CHECK(resource_groups(system).lock_of ==
          PerResource<LockId>{LockId{0}, LockId{0}, LockId{0}, LockId{1}, LockId{1}, LockId{2}});
}

TEST_CASE("overrides replace and complete a file", "[formats]") {
    const System completed =
        parse_system("tasks: [{wcet: 1, period: 2ms}]", "file", {4, 2, Scheduler::Fifo, TimeUnit::Seconds})
            .system;
    CHECK(completed.platform == Platform{4, 2, {}});
    CHECK(completed.scheduler == Scheduler::Fifo);
    CHECK(completed.tasks.front().wcet() == Time{1'000'000'000});
    CHECK(completed.tasks.front().period == Time{2'000'000});

    const std::string partitioned =
        "{platform: {processors: 2, cluster_size: 1}, tasks: [{wcet: 1, period: 2, cluster: 1}]}";
    CHECK(parse_system(partitioned, "file", {4, {}, {}, {}}).system.tasks.front().cluster == ClusterId{1});
    const SystemFile merged = parse_system(partitioned, "file", {{}, 2, {}, {}});
    CHECK_FALSE(merged.system.tasks.front().cluster);
    CHECK(merged.notes.size() == 1);
}

TEST_CASE("text is decoded as editors save it", "[formats]") {
    using namespace std::string_literals;
    const std::string bytes = GENERATE("\xEF\xBB\xBFx\xC2\xB5\r\n"s, "x\xB5\r"s, "\xFF\xFEx\0\xB5\0\n\0"s,
                                       "\xFE\xFF\0x\0\xB5\0\n"s, "x\0\xB5\0\n\0"s);
    CHECK(decode_text(bytes, "file") == "x\u00B5\n");
    CHECK_THROWS_WITH(decode_text("ELF\0\0\1"s, "file"), mentions("file:1: this is not text"));
}

TEST_CASE("a table of releases is read as spreadsheets save it", "[formats]") {
    const System system =
        system_from(with_tasks("- {name: 'a,\"b', wcet: 1, period: 2}\n- {name: c, wcet: 1, period: 2}"));
    const auto read = [&](const std::string& text) {
        return parse_release_table(text, "t.csv", system, TimeUnit::Microseconds).jobs;
    };
    const std::string text = GENERATE("task,release\nc,1.5\n\"a,\"\"b\",2ms",
                                      "sep=;\nRelease (ms);Note;TASK\n0,0015;x;c\n;;\n2;;\"a,\"\"b\"\n",
                                      "# comment\ntask\trelease_ns\n c \t1500\na,\"b\t2e6\n");
    CHECK(read(text) ==
          std::vector<ListedJob>{{TaskId{1}, Time{1500}, {}, {}}, {TaskId{0}, Time{2'000'000}, {}, {}}});
    CHECK_THROWS_WITH(read("c,1\n"), mentions("t.csv:1: a table of releases needs a header"));
    CHECK_THROWS_WITH(read("task,release\n\nd,1\n"), mentions("t.csv:3: unknown task 'd'"));
    CHECK_THROWS_WITH(read("task,release\nc,1,5\n"), mentions("t.csv:2: the row has 3 cells"));
    CHECK_THROWS_WITH(read("task;release\nc;1,500\n"), mentions("t.csv:2: '1,500' has a comma"));
    CHECK_THROWS_WITH(read("task,release\n\"c,1\n"), mentions("t.csv:2: a quote is never closed"));
}
