#include "base/text_file.hpp"
#include "experiments/campaign/sqlite.hpp"
#include "tests/cli/harness.hpp"

#include <fstream>
#include <iterator>
#include <nlohmann/json.hpp>
#include <sstream>

using namespace rtlock;

namespace {

std::string pinned_path(const std::string& name) {
    return source_path("tests/release/" + name);
}

std::vector<nlohmann::json> pinned_cases(const std::string& name, std::size_t count) {
    std::ifstream lines{pinned_path(name)};
    std::vector<nlohmann::json> cases;
    for (std::string line; std::getline(lines, line);) {
        cases.push_back(nlohmann::json::parse(line));
    }
    REQUIRE(cases.size() == count);
    return cases;
}

nlohmann::json run_pinned(const std::string& command, const nlohmann::json& pinned) {
    std::vector<std::string> words{command, pinned_path("systems/" + pinned.at("system").get<std::string>()),
                                   "--json"};
    std::istringstream options{pinned.at("options").get<std::string>()};
    words.insert(words.end(), std::istream_iterator<std::string>{options}, {});
    return nlohmann::json::parse(run_rtlock(words).out);
}

/// Each list of the pinned case has one field of each of the items.
void check_fields(const nlohmann::json& pinned, const nlohmann::json& items) {
    for (const auto& field : pinned.items()) {
        if (field.value().is_array()) {
            Numbers found;
            for (const nlohmann::json& item : items) {
                found.push_back(item.at(field.key()).get<std::int64_t>());
            }
            CAPTURE(field.key());
            CHECK(found == field.value().get<Numbers>());
        }
    }
}

} // namespace

TEST_CASE("named bounds and tests give the released figures", "[release]") {
    for (const nlohmann::json& pinned : pinned_cases("analyses.jsonl", 1103)) {
        INFO(pinned.dump());
        const nlohmann::json result = run_pinned("analyze", pinned).at("results").at(0);
        CHECK(result.at("schedulable").get<bool>() == pinned.at("schedulable").get<bool>());
        check_fields(pinned, result.at("tasks"));
    }
}

TEST_CASE("seeded simulations give the released figures", "[release]") {
    for (const nlohmann::json& pinned : pinned_cases("simulations.jsonl", 362)) {
        INFO(pinned.dump());
        check_fields(pinned, run_pinned("simulate", pinned).at("tasks"));
    }
}

TEST_CASE("released witnesses replay to the same jobs", "[release]") {
    const Scratch scratch;
    for (const nlohmann::json& pinned : pinned_cases("witnesses.jsonl", 41)) {
        INFO(pinned.dump());
        const Printed replay =
            run_rtlock({"replay", scratch.file("witness.yaml", pinned.at("text")), "--per-job", "--json"});
        REQUIRE(replay.status == 0);
        check_fields(pinned, nlohmann::json::parse(replay.out).at("jobs"));
    }
}

TEST_CASE("a half-done database of the release extends to the release's export", "[release]") {
    const Scratch scratch;
    const std::string database = scratch.path("study.db");
    sql::Database{database, sql::Database::Mode::Create}.execute(
        read_text_file(pinned_path("half-done.sql")));
    REQUIRE_THAT(run_rtlock({"export", database}).out, mentions("\n2,50,dpcp,6,"));
    REQUIRE(run_rtlock({"campaign", pinned_path("study.yaml"), "--db", database, "--sets", "20"}).status ==
            0);
    CHECK(run_rtlock({"export", database}).out == read_text_file(pinned_path("extended.csv")));
}

TEST_CASE("the searches of a version 1 study find what the release found", "[release]") {
    const Scratch scratch;
    const std::string database = scratch.path("searched.db");
    REQUIRE(run_rtlock({"campaign", pinned_path("searched.yaml"), "--db", database}).status == 0);
    CHECK(run_rtlock({"export", database, "--tightness"}).out ==
          read_text_file(pinned_path("tightness.csv")));
    CHECK(run_rtlock({"export", database, "--blocking"}).out == read_text_file(pinned_path("blocking.csv")));
}
