#include "formats/system_formats.hpp"
#include "tests/cli/harness.hpp"
#include "workloads/resources/sections.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>
#include <tuple>

using namespace rtlock;

namespace {

System imported(const std::string& text, const Overrides& overrides = {}) {
    System system = read_any_system(text, "f", overrides).system;
    system.caveats = {};
    return system;
}

std::string simso_file(const std::string& scheduler, const std::string& tasks) {
    return "<simulation duration='5000' cycles_per_ms='100'>\n<sched " + scheduler +
           "/>\n<processors><processor speed='1.0'/><processor speed='0.5'/></processors>\n<tasks>" + tasks +
           "</tasks></simulation>";
}

} // namespace

TEST_CASE("tables are read as people save them", "[formats]") {
    const System expected = parse_system("{platform: {processors: 1}, tasks: [{name: a, wcet: 1.5ms, period: "
                                         "10ms}, {name: b, wcet: 2ms, period: 20ms, deadline: 15ms}]}",
                                         "f")
                                .system;
    const std::string text = GENERATE(
        as<std::string>{}, "name,wcet,period,deadline\na,1500,10000,\nb,2000,20000,15000",
        "My tasks: 2026\n\nD [ms];Task;ET (ms);T_ms;Owner\nn/a;a;1,5;10;x\n;;;;\n15;b;2;20;y\n",
        "ID\tTask Name\tC\tP\tD\n7\ta\t1.5ms\t10 ms\t-\n8\tb\t2ms\t0.02s\t15ms",
        "sep=;\n\"Cost\";\"PERIOD\";\"name\";deadline;priority\n1500,0;1e4;a;NA;\n2000;20000;b;15000;");
    CAPTURE(text);
    CHECK(imported(text) == expected);
}

TEST_CASE("a foreign file that is wrong or ambiguous is refused with its line", "[formats]") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"a,1,10\nb,2,20", "f:1: a table of tasks needs a header row"},
        {"C,T,period\n1,10,2", "f:1: the columns 'T' and 'period' mean the same"},
        {"wcet,period,resource\n1,10,bus", "f:1: if the resources are locks"},
        {"wcet,period\n1,10\n1,5,10", "f:3: the row has 3 cells"},
        {"wcet;period\n1;10,000", "f:2: period: "},
        {"wcet;period\n0,5;10\n1;1.500", "f:3: the table has both decimal commas and points"},
        {"wcet,period\nn/a,10", "f:2: wcet: the value is missing"},
        {"name,wcet,period\na,1,10\na,1,10", "f:3: two tasks are named 'a'"},
        {"wcet,period,resource,length\n1,10,a,2", "f:2: the critical sections of task 'T1' take"},
        {"<taskset>\n<task wcet='1' period='0'/></taskset>", "f:2: the period of task 'T1' is zero"},
        {"<taskset>\n\n<task wcet='1'></taskset>", "f:3: this is not valid XML"},
        {"<html/>", "f:1: the root is 'html'"},
        {simso_file("class='simso.schedulers.LLF'", ""), "f:2: rtlock has no scheduler like 'llf'"},
    }));
    CHECK_THROWS_WITH(imported(text), mentions(message));
}

TEST_CASE("lookalike resources and a guessed code page get a note", "[formats]") {
    const Scratch scratch;
    const std::string log =
        run_rtlock(
            {"convert",
             scratch.file("t.csv", "name,wcet,period,resource,length\nZo\xEB,2,9,bus,1\nb,2,9,Bus.,1")})
            .log;
    CHECK_THAT(log, mentions("'bus' and 'Bus.' are separate locks") && mentions("Windows-1252"));
}

TEST_CASE("SchedCAT's test points, partitions and nested sections", "[formats]") {
    const std::string text =
        R"(<testpoint><config/><taskset><task wcet="3" period="4"/><task wcet="3" period="4"/></taskset><taskset>
        <task id="7" wcet="20" period="100" partition="1"><critical_sections>
          <critical_section res_id="0" length="3"><critical_section res_id="1" length="5"/></critical_section></critical_sections></task>
        <task wcet="9" period="50" deadline="40" partition="0"><resources>
          <requirement res_id="1" max_writes="2" max_write_length="3" max_reads="1" max_read_length="2"/></resources></task>
        </taskset></testpoint>)";
    CHECK(imported(text).platform == Platform{2, 2, {}});
    CHECK(imported(text, {{}, {}, {}, {}, 2}) == parse_system(R"(
platform: {processors: 2, cluster_size: 1}
tasks:
  - {name: T7, period: 100, cluster: 1, body: [{run: 6}, {lock: 0}, {run: 3}, {lock: 1}, {run: 5}, {unlock: 1}, {unlock: 0}, {run: 6}]}
  - {name: T2, period: 50, deadline: 40, cluster: 0, wcet: 9, requests: [{resource: 1, length: 3, count: 2}, {resource: 1, length: 2, mode: read}]})",
                                                              "f")
                                                     .system);
}

TEST_CASE("SimSo's cycles, priorities, speeds and activation dates", "[formats]") {
    const SystemFile loaded = read_any_system(simso_file("className='..\\schedulers\\FP.py' overhead='5'", R"(
        <task name="low" period="20" deadline="20" WCET="0.30000000000000004" activationDate="5" priority="1" abort_on_miss="no"/>
        <task name="high" task_type="Sporadic" period="0" deadline="9" WCET="1" list_activation_dates="12.5, 2, 70" priority="9" abort_on_miss="no"/>)"),
                                              "f");
    CHECK(loaded.until == Time{50'000'000});
    System stated = loaded.system;
    stated.caveats = {};
    CHECK(stated == parse_system(R"(
time_unit: ms
platform: {processors: 2, speeds: [1, 0.5], overheads: {context_switch: 50us, release: 50us}}
scheduler: fp
tasks: [{name: low, period: 20, wcet: 0.3, offset: 5, priority: -1}, {name: high, period: 9, wcet: 1, priority: -9}]
jobs: [{task: low, release: 5}, {task: low, release: 25}, {task: low, release: 45}, {task: high, release: 2}, {task: high, release: 12.5}])",
                                 "f")
                        .system);
    CHECK(loaded.system.caveats.unmodelled.empty());
}

TEST_CASE("what a format can hold comes back from it", "[formats]") {
    Random random{32};
    const auto timing = [](const Task& task) {
        return std::tuple{task.name, task.wcet(), task.period, task.deadline, task.offset};
    };
    const auto lengths = [](const Task& task) {
        Numbers found;
        std::ranges::transform(sections_of(task), std::back_inserter(found),
                               [](const Section& section) { return section.length.ns(); });
        return found;
    };
    for (int round = 0; round < 200; ++round) {
        System system = stress_system({}, random);
        if (std::ranges::count(system.tasks, zero_time, &Task::wcet) != 0) {
            continue;
        }
        INFO(system_yaml(system));
        CHECK(
            std::ranges::equal(imported(write_table(system).text).tasks, system.tasks, {}, lengths, lengths));
        const System through_xml = imported(write_schedcat(system).text);
        CHECK(std::ranges::equal(through_xml.tasks, system.tasks, {}, lengths, lengths));
        CHECK(std::ranges::equal(through_xml.tasks, system.tasks, {}, timing, timing));
        CHECK((through_xml.platform == system.platform && through_xml.scheduler == system.scheduler));
        system.platform.cluster_size = system.platform.processors;
        system.scheduler = Scheduler::DeadlineMonotonic;
        const System through_simso = imported(write_simso(system, Time{1000}).text);
        CHECK(std::ranges::equal(through_simso.tasks, system.tasks, {}, timing, timing));
        CHECK(priority_ranks(through_simso) == priority_ranks(system));
    }
}

TEST_CASE("SchedCAT gets ids that rise with nesting, and loses no attribute in silence", "[formats]") {
    Random random{33};
    for (int round = 0; round < 200; ++round) {
        std::istringstream lines{write_schedcat(stress_system({}, random)).text};
        std::vector<int> open; // the ids, by indentation
        for (std::string line; std::getline(lines, line);) {
            if (const std::size_t indent = line.find("<critical_section "); indent != std::string::npos) {
                open.resize(indent / 2 - 3);
                const int id = std::stoi(line.substr(line.find('"') + 1));
                REQUIRE((open.empty() || open.back() < id));
                open.push_back(id);
            }
        }
    }
    CHECK(
        read_any_system("<taskset><task wcet='1' period='9' suspended='2' response_time='3'/></taskset>", "f")
            .system.caveats.unmodelled == std::vector<std::string>{"the attribute 'suspended'"});
}

TEST_CASE("rt-app gets each step in order", "[formats]") {
    const System system =
        system_from("{platform: {processors: 2, cluster_size: 1}, scheduler: rm, tasks: [{name: a, cluster: "
                    "1, period: 9ms, body: [{run: 1500}, {lock: m}, {run: 3us}, {unlock: m}]}]}");
    CHECK(
        nlohmann::ordered_json::parse(write_rt_app(system, one_tick).text).at("tasks").at("a").dump() ==
        R"({"policy":"SCHED_FIFO","priority":98,"cpus":[1],"delay":0,"loop":-1,"run1":2,"lock2":"m","run3":3,"unlock4":"m",)"
        R"("timer":{"ref":"unique","period":9000,"mode":"absolute"}})");
}

TEST_CASE("a table whose times could be a thousand times off is refused", "[formats]") {
    const auto wcet_of = [](const std::string& text, const Overrides& overrides = {}) {
        return read_any_system(text, "t.csv", overrides).system.tasks.front().wcet();
    };
    CHECK_THROWS_WITH(wcet_of("wcet;period\n1.500;9000\n"), mentions("t.csv:2: a point with three digits"));
    CHECK(wcet_of("wcet;period\n1.500;9.5\n") == Time{1500});
    CHECK(wcet_of("wcet,period\n1.500,9\n") == Time{1500});

    const std::string mixed = "wcet,period (ms),offset\n2,10,0\n";
    CHECK_THROWS_WITH(wcet_of(mixed), mentions("t.csv:1: other columns name a unit, but 'wcet' does not"));
    CHECK(wcet_of(mixed, {{}, {}, {}, TimeUnit::Milliseconds}) == Time{2'000'000});
    CHECK(wcet_of("wcet (ms),period (ms),offset\n2,10,0\n") == Time{2'000'000});
}

TEST_CASE("a task's further rows may leave the task blank", "[formats]") {
    const std::string top = "task,wcet,period,mutex,hold time\nA,9,20,x,1\n";
    const System repeated = read_any_system(top + "A,9,20,y,2\n", "t.csv").system;
    CHECK(repeated.resources.size() == 2);
    CHECK(read_any_system(top + ",,,y,2\n", "t.csv").system == repeated);
    CHECK(read_any_system(top + "A,,,y,2\n", "t.csv").system == repeated);
    CHECK_THROWS_WITH(read_any_system(top + "B,,,y,2\n", "t.csv"),
                      mentions("t.csv:3: wcet: the value is missing"));
}
