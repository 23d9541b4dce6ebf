#include "base/text_file.hpp"
#include "formats/sched_trace/sched_trace.hpp"
#include "formats/system_formats.hpp"
#include "tests/fuzz/parsers.hpp"
#include "tests/support/support.hpp"

using namespace rtlock;

TEST_CASE("a damaged file is read or refused, and what is read can be stored", "[fuzz]") {
    const auto file = [](const std::string& name) { return read_text_file(source_path(name)); };
    const System demo = parse_system(file("configs/demo.yaml"), "demo").system;
    const std::vector<std::pair<std::string, std::string>> samples{
        {"system", file("tests/samples/system-v1.yaml")},
        {"system", file("tests/samples/system-v2.yaml")},
        {"table", "TASK-COUNT, CXS, RELEASE\n10, 2.0, 5\n20, 4.0, 3\n"},
        {"study", file("configs/studies/quick.yaml")},
        {"settings", file("tests/samples/scenario-v1.yaml")},
        {"table", file("configs/demo-tasks.csv")},
        {"recording", file("tests/samples/recording-v1.trace")},
        {"btf", file("tests/cases/models/automotive.btf")},
        {"btf", file("tests/cases/models/freertos.btf")},
        {"amalthea", file("tests/cases/models/engine-0.7.amxmi")},
        {"amalthea", file("tests/cases/models/camera-3.0.amxmi")},
        {"mast", file("tests/cases/models/robot.txt")},
        {"workbook", read_file_bytes(source_path("tests/cases/workbooks/libreoffice.xlsx"))},
        {"schedcat", write_schedcat(demo).text},
        {"simso", write_simso(demo, Time{1'000'000}).text}};
    Random random{10};
    for (const auto& [kind, sample] : samples) {
        INFO(kind);
        CHECK(try_parser(kind, sample));
        for (int round = 0; round < 100; ++round) {
            std::string damaged = sample;
            damaged.replace(random.below(sample.size()), random.below(4), sample, random.below(sample.size()),
                            random.below(8));
            INFO(damaged);
            CHECK_NOTHROW(try_parser(kind, damaged));
        }
    }
}

TEST_CASE("a trace is read from a file that has no name", "[fuzz]") {
    const auto bytes =
        std::bit_cast<std::array<char, 2 * sizeof(litmus::Record)>>(std::array<litmus::Record, 2>{
            {{litmus::RecordType::Release, 0, 1, 1, 10, 20}, {litmus::RecordType::Completion, 0, 1, 1, 15}}});
    CHECK(try_parser("trace", {bytes.begin(), bytes.end()}));
}
