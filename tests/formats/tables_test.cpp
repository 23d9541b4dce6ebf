#include "base/text_file.hpp"
#include "formats/system_formats.hpp"
#include "tests/cli/harness.hpp"

#include <fmt/format.h>

using namespace rtlock;

namespace {

SystemFile table_from(const std::string& text, const Overrides& overrides = {}) {
    return read_any_system(text, "f", overrides);
}

std::string notes_of(const SystemFile& loaded) {
    return fmt::format("{}", fmt::join(loaded.notes, "\n"));
}

Overrides with_columns(std::string_view columns) {
    Overrides overrides;
    overrides.columns = comma_separated(columns);
    return overrides;
}

Numbers clusters_in(const System& system) {
    Numbers clusters;
    for (const Task& task : system.tasks) {
        clusters.push_back(task.cluster.index());
    }
    return clusters;
}

} // namespace

TEST_CASE("comments, units and totals are no tasks", "[formats]") {
    const auto [text, columns] = GENERATE(table<std::string, std::string>({
        {"name,wcet,period\n,ms,ms\na,1,4\nb,2,6\nTotal,3,", ""},
        {"name;wcet;period\n-;[ms];(in milliseconds)\na;1;4\nb;2;6\nSum:;3;10", ""},
        {"name,wcet_ms,period_ms,util\na,1,4,0.25\nb,2,6,0.33\nTOTAL,,,0.58", ""},
        {"name,wcet_ms,period_ms\na,1,4\nb,2,6\n,3,", ""},
        {"// note: it's \"old\n  # more: text\nname,CPU burst (ms),Period [msec]\n% b follows\na,1,4\n\"# a, "
         "b\",,\nb,2,6",
         ""},
        {"# name wcet_ms period_ms\na  1  4\nb  2  6", ""},
        {"#,Task,wcetms,periodMs\n1,a,1,4\n2,b,2,6", ""},
        {"| name | C (ms) | T (ms) |\n|---|---|---|\n| a | 1 | 4 |\n| b | 2 | 6 |", ""},
        {"name,\"wcet\n(ms)\",period (ms),deadlines\na,1,4,0\nb,2,6,6ms", ""},
        {"a;x;1,0;4\nb;y;2;6", "name,-,wcet_ms,period_ms"},
        {"a 1ms 4ms\nb 2ms 6ms", "name,wcet,period"},
        {"Aufgabe,Dauer (ms),Takt (ms)\na,1,4\nb,2,6", "name,wcet,period"},
    }));
    CAPTURE(text);
    const System system = table_from(text, columns.empty() ? Overrides{} : with_columns(columns)).system;
    CHECK(system.tasks ==
          parse_system("{platform: {processors: 1}, tasks: [{name: a, wcet: 1ms, period: 4ms}, "
                       "{name: b, wcet: 2ms, period: 6ms}]}",
                       "f")
              .system.tasks);
    CHECK(system.caveats.unmodelled.empty());
}

TEST_CASE("a row that may be a task is kept or noted", "[formats]") {
    CHECK(table_from("name,wcet,period\na,1,4\nb,2,6\nsum,3,20").system.tasks.size() == 3);
    CHECK_THAT(notes_of(table_from("name,wcet,period\na,1,4\n#b,2,6")), mentions("line 3 looks like a task"));
    CHECK_THAT(notes_of(table_from("wcet,period,deadline\n1,4,0")), mentions("a deadline of 0"));
    CHECK(table_from("wcet,period,arrival\n1,4,3").system.tasks.front().offset == Time{3000});
}

TEST_CASE("a table that could be misread is refused", "[formats]") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"wcet (ms),period (ms)\nus,ms\n1,4",
         "f:2: the unit 'us' under 'wcet (ms)' is not the one in that title"},
        {"wcet,period\ncycles,ms\n1,4", "f:2: the unit 'cycles'"},
        {"name,wcet,period\n\"a,1,4\n\"b,2,6", "f:2: a quote is never closed"},
        {"wcet,period,cpu\n1,4,0\n1,4,0-3", "f:3: '0-3' is not one core"},
        {"wcet,period,cpu\n1,4,-1", "f:2: '-1' is not one core"},
        {"name,wcet,period,d,lock,cs\na,5,9,8,x,1\na,5,9,6,y,1", "f:3: 'd' differs from line 2"},
    }));
    CHECK_THROWS_WITH(table_from(text), mentions(message));
    CHECK_THROWS_WITH(table_from("1,4", with_columns("wcet,peroid")), mentions("did you mean 'period'"));
    CHECK_THROWS_WITH(table_from("1,4", with_columns("wcet,period,deadline")),
                      mentions("f:1: the row has 2 cells"));
}

TEST_CASE("a column that could change the verdict is never just ignored", "[formats]") {
    const auto [title, value, matters] = GENERATE(table<std::string, std::string, bool>({

        {"B", "1", true},

        {"BlockingTime", "7", true},
        {"Gigue", "2", true},

        {"non-preemptive", "2ms", true},
        {"type", "non-preemptive", true},
        {"depends on", "b", true},
        {"resource2", "bus", true},
        {"", "5", true},

        {"blocking", "0", false},
        {"blocking", "0.0 ms", false},
        {"blocking", "n/a", false},

        {"Response time", "3", false},
        {"U", "0.1", false},
        {"comment", "2 loops", false},
        {"component", "camera", false},
    }));
    CAPTURE(title, value);
    const SystemFile loaded = table_from(fmt::format("name,wcet,period,{}\na,1,10,{}\n", title, value));
    CHECK(loaded.system.caveats.unmodelled.empty() != matters);
    CHECK_THAT(notes_of(loaded), mentions(matters ? "cannot model the column" : "ignoring the column"));
}

TEST_CASE("the columns of the task model are known by their usual titles", "[formats]") {
    const auto task_with = [](const std::string& title, const std::string& value) {
        return table_from(fmt::format("name,wcet,period,{}\na,2,10,{}\n", title, value)).system.tasks.front();
    };
    CHECK(task_with("Release jitter (us)", "2").jitter == Time{2000});
    CHECK(task_with("J", "0.5").jitter == Time{500});
    CHECK(task_with("self_suspension", "3ms").body.suspension() == Time{3'000'000});
    CHECK(task_with("BCET", "1").body.bcet() == Time{1000});
    CHECK(task_with("preemptive", "no").preemption == Preemption::Never);
    CHECK(task_with("preemptive", "true").preemption == Preemption::Anytime);
}

TEST_CASE("names that differ only in case, spacing or Unicode form are one resource", "[formats]") {
    const auto [first, second, resources] = GENERATE(table<std::string, std::string, std::size_t>({
        {"caf\u00E9", "cafe\u0301", 1},
        {"io", "\uFF49\uFF4F", 1},
        {"can bus", "CAN\u00A0 Bus", 1},
        {"\u00C4rger", "\u00E4rger", 1},
        {"map", "m\u200Bap", 1},
        {"\u5DE6", "\u53F3", 2},
    }));
    const SystemFile loaded =
        table_from(fmt::format("name,wcet,period,resource,length\na,2,9,{},1\nb,2,9,{},1", first, second));
    CHECK(loaded.system.resources.size() == resources);
    CHECK((notes_of(loaded).find("are taken as one resource") != std::string::npos) == (resources == 1));
}

TEST_CASE("cores are told apart by meaning, and a cluster size puts them together", "[formats]") {
    CHECK(clusters_in(table_from("wcet,period,PE\n1,9,1\n1,9,1.0\n1,9,01\n1,9,0").system) ==
          Numbers{1, 1, 1, 0});
    CHECK(clusters_in(table_from("wcet,period,core\n1,9,Core 1\n1,9,core_1\n1,9,core2").system) ==
          Numbers{0, 0, 1});
    const System paired = table_from("wcet,period,cpu\n1,9,0\n1,9,1\n1,9,2\n1,9,3", {{}, 2, {}, {}}).system;
    CHECK(clusters_in(paired) == Numbers{0, 0, 1, 1});
    CHECK(paired.platform.processors == 4);
}

TEST_CASE("workbooks are read as three programs save them", "[formats]") {
    const std::string program = GENERATE("libreoffice", "openpyxl", "xlsxwriter");
    CAPTURE(program);
    const std::string bytes = read_file_bytes(source_path("tests/cases/workbooks/" + program + ".xlsx"));
    const System system = table_from(bytes).system;
    CHECK(system.tasks == parse_system(R"(
time_unit: ms
platform: {processors: 2, cluster_size: 1}
tasks:
  - {name: brake & "steer", wcet: 0.3, period: 10, deadline: 8, cluster: 0}
  - {name: 制御, wcet: 1.1, period: 20, deadline: 8, cluster: 0}
  - {name: log, wcet: 0.00007, period: 100, cluster: 1})",
                                       "f")
                              .system.tasks);
    CHECK_THAT(system.caveats.assumptions.at(1), mentions("only the sheet 'Tasks' counts"));
    CHECK_THROWS_WITH(table_from(bytes, {{}, {}, {}, {}, 2}),
                      mentions("f:2: wcet: ") && mentions("formatted as a date"));
    CHECK_THROWS_WITH(table_from(bytes.substr(0, bytes.size() / 2)), mentions("damaged or cut short"));
}
