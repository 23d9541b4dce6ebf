#include "base/text_file.hpp"
#include "experiments/campaign/results.hpp"
#include "experiments/campaign/store.hpp"
#include "formats/study/study_file.hpp"
#include "reports/campaign/export.hpp"
#include "tests/cli/harness.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>

using namespace rtlock;

namespace {

constexpr std::string_view small_study = R"(
sets: 12
generator: {cluster_size: 1, tasks: 4, groups: 1, group_size: 2, requests: 2, longest_section: 2ms}
grid:
  processors: [2, 4]
  utilization: [1.5, 1, 5]
protocols: [omip, fifo-spin]
)";

class Campaigns {
public:
    explicit Campaigns(std::string_view study = small_study)
        : study_(scratch.file("study.yaml", std::string{study})) {}

    Printed run(const std::string& database, std::vector<std::string> options = {}) const {
        options.insert(options.begin(), {"campaign", study_, "--db", scratch.path(database)});
        return run_rtlock(options);
    }

    [[nodiscard]] std::string csv(const std::string& database) const {
        return run_rtlock({"export", scratch.path(database)}).out;
    }

    Printed merge(const std::string& target, const std::vector<std::string>& sources) const {
        std::vector<std::string> words{"merge", "--db", scratch.path(target)};
        std::ranges::transform(sources, std::back_inserter(words),
                               [&](const std::string& name) { return scratch.path(name); });
        return run_rtlock(words);
    }

    Scratch scratch;

private:
    std::string study_;
};

} // namespace

TEST_CASE("a campaign's counts are those of analysing each generated set", "[campaign]") {
    const std::string version = GENERATE("1", "2");
    const Campaigns campaigns{std::string{small_study} + "version: " + version};
    CHECK_THAT(campaigns.run("a.db").log,
               mentions("skipping 2 points where the utilization is above the number of tasks"));
    std::string expected = "processors,utilization,protocol,sets,schedulable\n";
    const std::string file = campaigns.scratch.path("set.yaml");
    for (const auto& [processors, utilization] : {std::pair{2, "1"}, {2, "1.5"}, {4, "1"}, {4, "1.5"}}) {
        for (const auto& [protocol, released] : {std::pair{"fifo-spin", "per-task"}, {"omip", "lp"}}) {
            const std::string bound = version == "1" ? released : "best";
            int schedulable = 0;
            for (int set = 1; set <= 12; ++set) {
                run_rtlock({"generate", campaigns.scratch.path("study.yaml"), "--where",
                            fmt::format("processors={},utilization={}", processors, utilization), "--set",
                            std::to_string(set), "--out", file});
                schedulable += run_rtlock({"analyze", file, "-p", protocol, "--bound", bound, "--json"})
                                           .json("/results/0/schedulable") == "true"
                                   ? 1
                                   : 0;
            }
            expected += fmt::format("{},{},{},12,{}\n", processors, utilization, protocol, schedulable);
        }
    }
    CHECK(campaigns.csv("a.db") == expected);
}

TEST_CASE("threads, parts, extensions and shards all give the same results", "[campaign]") {
    const Campaigns campaigns;
    REQUIRE(campaigns.run("whole.db", {"--threads", "1"}).status == 0);
    campaigns.run("pieces.db", {"--sets", "5", "--where", "utilization=1..1.2", "--threads", "3"});
    CHECK_THAT(run_rtlock({"export", campaigns.scratch.path("pieces.db")}).log,
               mentions("4 points of the grid have no results"));
    campaigns.run("pieces.db", {"--sets", "7"});
    campaigns.run("pieces.db");
    campaigns.run("pieces.db", {"--sets", "2"});
    CHECK(campaigns.csv("pieces.db") == campaigns.csv("whole.db"));

    for (const std::string shard : {"1", "2", "3", "4"}) {
        campaigns.run(shard + ".db", {"--shard", shard + "/4", "--sets", shard == "4" ? "3" : "12"});
    }
    const Printed partial = campaigns.merge("merged.db", {"1.db", "3.db", "4.db"});
    CHECK(partial.status == 2);
    CHECK_THAT(partial.log, mentions("shards 2, 4 of 4"));
    campaigns.run("4.db", {"--shard", "4/4", "--where", "processors=4,2"});
    CHECK(campaigns.merge("merged.db", {"2.db", "4.db", "1.db", "merged.db"}).status == 0);
    campaigns.merge("merged.db", {"pieces.db"});
    CHECK(campaigns.csv("merged.db") == campaigns.csv("whole.db"));
}

TEST_CASE("a database refuses another study, a contradiction and a newer version", "[campaign]") {
    const Campaigns campaigns;
    const Campaigns reseeded{std::string{small_study} + "seed: 2"};
    const std::string database = campaigns.scratch.path("a.db");
    campaigns.run("a.db");
    campaigns.run("b.db");
    reseeded.run("c.db");
    const std::string before = campaigns.csv("a.db");
    CHECK_THAT(reseeded.run(database).log, mentions("it has 'seed: 1' where the study file has 'seed: 2'"));
    CHECK(campaigns.merge("a.db", {reseeded.scratch.path("c.db")}).status == 2);
    CHECK(Campaigns{std::string{small_study} + "name: renamed # and a comment"}.run(database).status == 0);

    campaign::open_results(campaigns.scratch.path("b.db"))
        .execute("UPDATE results SET schedulable = schedulable + 1");
    CHECK_THAT(campaigns.merge("a.db", {"b.db"}).log, mentions("disagree"));
    CHECK(campaigns.csv("a.db") == before);
    campaign::open_results(database).execute("PRAGMA user_version = 3");
    CHECK_THAT(campaigns.run("a.db").log, mentions("its version is 3"));
    CHECK(campaigns.run("study.yaml").status == 2);
    CHECK(read_text_file(campaigns.scratch.path("study.yaml")) == small_study);
}

TEST_CASE("the second of two writers of the same sets is refused", "[campaign]") {
    const Scratch scratch;
    const campaign::Evaluator evaluator{parse_study(std::string{small_study}, "study")};
    campaign::Store first{scratch.path("a.db"), evaluator};
    campaign::Store second{scratch.path("a.db"), evaluator};
    std::vector<campaign::Batch> batches{{PointId{1}, 0, 2}, {PointId{2}, 0, 2}};
    for (campaign::Batch& batch : batches) {
        evaluator.evaluate(batch);
    }
    first.add(std::span{batches}.subspan(1));
    CHECK_THROWS_AS(second.add(batches), InputError);
    CHECK_FALSE(second.sets_done(PointId{1}));
    CHECK(second.sets_done(PointId{2}) == 2);
}

TEST_CASE("a bad study file is refused with its line", "[campaign]") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"grid: {procesors: [2]}", "2: unknown parameter 'procesors'"},
        {"grid: {processors: [2, 2.0]}", "2: processors has the value '2.0' twice"},
        {"grid: {processors: [2.5]}", "2: "},
        {"grid: {nested: {from: 0, to: 1, step: 0}}", "2: a range needs a positive step"},
        {"grid: {tasks: 4, tasks_per_processor: 2}", "2: line 2 gives tasks already"},
        {"generator: {processors: [2, 4]}", "2: processors has several values"},
        {"generator: {mixed: 0.5}", "2: mixed has no effect"},
        {"generator: {periods: 5ms..1ms}", "2: the range '5ms..1ms' is empty"},
        {"test: gbf", "2: unknown test"},
        {"overheads: {mcx: 1}", "2: unknown protocol"},
        {"version: 3", "2: the file has format version 3"},
        {"measure: outcomes", "2: 'measure: outcomes' needs 'version: 2'"},
        {"generator: {tasks: 2, resources: 3}", " no point of the grid is possible"},
    }));
    const Printed printed = Campaigns{"protocols: [omip]\n" + text}.run("a.db");
    CHECK(printed.status == 2);
    CHECK_THAT(printed.log, mentions("study.yaml:" + message));
}

TEST_CASE("an exceeded bound leaves a witness that exceeds it again", "[campaign]") {
    const Campaigns campaigns{R"(
sets: 10
generator: {processors: 3, tasks: 3, utilization: 0.1, pattern: replicas, resources: 1, replicas: 2, most_demand: 2}
protocols: [{protocol: replica-wheel, bound: exact}, replica-wheel]
measure: tightness)"};
    CHECK(campaigns.run("a.db").status == 1);
    const campaign::Results results = campaign::read_results(campaigns.scratch.path("a.db"), "");
    REQUIRE(results.totals[0].tasks_by_percent.at(campaign::Tally::exceeded) == std::ssize(results.findings));
    CHECK_FALSE(results.totals[1].tasks_by_percent.contains(campaign::Tally::exceeded));
    run_rtlock({"report", campaigns.scratch.path("a.db")});
    CHECK(
        run_rtlock({"check", campaigns.scratch.path("a-report/witness-1.yaml"), "--bound", "exact"}).status ==
        1);
}

TEST_CASE("labels and names stay text in the database, the CSV and the page", "[campaign]") {
    const Campaigns campaigns{R"(
name: </title><script>1</script>
sets: 1
generator: {utilization: 0.1}
protocols: [{protocol: none, label: '=1+1,"x"'}, {protocol: none, label: "<b>'); DROP TABLE results; --"}])"};
    campaigns.run("a.db");
    CHECK(campaigns.csv("a.db") ==
          "protocol,sets,schedulable\n\"<b>'); DROP TABLE results; --\",1,1\n\"'=1+1,\"\"x\"\"\",1,1\n");
    REQUIRE(run_rtlock({"report", campaigns.scratch.path("a.db")}).status == 0);
    for (const std::string file : {"index.html", "scenario-1.svg"}) {
        const std::string text = read_text_file(campaigns.scratch.path("a-report/" + file));
        CHECK_THAT(text, mentions("&#60;b&#62;&#39;);") && !mentions("<script>1") && !mentions("<b>'"));
    }
}

TEST_CASE("intervals, areas and duels worked by hand", "[campaign]") {
    // Wilson: (p + z²/2n ± z·sqrt(p(1 − p)/n + z²/4n²)) / (1 + z²/n), with z²/n = 0.38415.
    CHECK(std::abs(campaign::Sample{0, 10, 5}.confidence().low - 0.2366) < 1e-4);
    CHECK(std::abs(campaign::Sample{0, 10, 0}.confidence().high - 0.38415 / 1.38415) < 1e-4);

    const auto curve = [](std::int64_t middle) {
        return campaign::Curve{{1, 100, 100}, {2, 100, middle}, {3, 100, 0}};
    };
    CHECK(campaign::area_under(curve(50)) == 0.75 + 0.25);
    campaign::Results results;
    results.study = parse_study(std::string{small_study}, "study");
    results.scenarios = {{{}, {curve(50), curve(46)}},
                         {{}, {curve(50), curve(45)}},
                         {{}, {curve(10), curve(90)}},
                         {{}, {curve(0), curve(6)}}};
    const campaign::Duel duel = results.duel(0, 1);
    CHECK(Numbers{duel.wins, duel.ties, duel.losses} == Numbers{1, 1, 2});
    CHECK(results.times_best(1) == 3);
}

TEST_CASE("a database of version 1 opens whole", "[campaign]") {
    const Scratch scratch;
    sql::Database{scratch.path("a.db"), sql::Database::Mode::Create}.execute(
        read_text_file(source_path("tests/samples/campaign-v1.sql")));
    CHECK(run_rtlock({"export", scratch.path("a.db")}).out ==
          read_text_file(source_path("tests/samples/campaign-v1.csv")));
    CHECK(run_rtlock({"report", scratch.path("a.db")}).status == 0);
    CHECK(std::filesystem::exists(scratch.path("a-report/witness-1.yaml")));
    CHECK(run_rtlock({"campaign", source_path("tests/samples/study-v1.yaml"), "--db", scratch.path("a.db")})
              .status == 1);
}

TEST_CASE("a study finds the worst blocking by both measures, under each entrant's arrangement",
          "[campaign]") {
    const Campaigns campaigns{R"(
sets: 2
generator: {scheduler: rm, processors: 2, tasks: 6, utilization: 0.2, periods: 100ms..100ms, groups: 1, speeds: 0.5, shortest_section: 10us, longest_section: 10us}
protocols: [{protocol: spfp, cluster_size: 1}, {protocol: dflp, dedicated: 1}, {protocol: omip, cluster_size: 3}]
measure: blocking
budget: 300
)"};
    REQUIRE(campaigns.run("a.db").status == 0);
    REQUIRE(campaigns.merge("b.db", {"a.db"}).status == 0);
    const campaign::Results results = campaign::read_results(campaigns.scratch.path("b.db"), "");
    // One FIFO queue makes a job wait for the five others, for 20 us each. Two processors make no cluster
    // of 3.
    REQUIRE(results.blockings.size() == 2);
    for (const campaign::WorstBlocking& worst : results.blockings) {
        CHECK(worst.aware > Time{99'900});
        CHECK(worst.aware <= Time{100'000});
    }
    CHECK_THAT(run_rtlock({"export", campaigns.scratch.path("b.db"), "--blocking"}).out,
               mentions("protocol,oblivious_ns,aware_ns\ndflp,"));
}

TEST_CASE("a study can have the tuner partition its sets", "[campaign]") {
    const std::string study = R"(
version: 2
sets: 12
generator: {processors: 2, cluster_size: 1, tasks: 6, utilization: 1.6, groups: 2, group_size: 1, requests: 2, longest_section: 2ms}
protocols: [fifo-spin, {protocol: fifo-spin, label: tuned, tune: 100}]
)";
    const Campaigns campaigns{study};
    REQUIRE(campaigns.run("a.db").status == 0);
    const campaign::Results results = campaign::read_results(campaigns.scratch.path("a.db"), "");
    CHECK(results.totals[1].schedulable > results.totals[0].schedulable);
    CHECK_THAT(campaign::Evaluator{parse_study(study, "study")}.identity(), mentions("tuned by 100"));
}

TEST_CASE("a study's version decides its defaults, and version 1 keeps its identity", "[campaign]") {
    const auto evaluator = [](const std::string& version) {
        return campaign::Evaluator{parse_study(version + "protocols: [omip, msrp]", "study")};
    };
    // As the release b3f43dc stores it.
    const std::string released = "seed: 1\ntest: default\nresponses: deadline\nbudget: 0\n"
                                 "protocol omip: omip lp, grouping default, overhead 0 ns, reads true\n"
                                 "protocol msrp: msrp classic, grouping default, overhead 0 ns, reads true\n";
    CHECK(evaluator("").identity() == released);
    CHECK(evaluator("version: 1\n").identity() == released);
    CHECK(evaluator("version: 2\n").contenders().back().bound->name == "best");

    const Campaigns campaigns;
    campaigns.run("a.db", {"--sets", "1"});
    CHECK_THAT(Campaigns{std::string{small_study} + "version: 2"}.run(campaigns.scratch.path("a.db")).log,
               mentions("where the study file has 'version: 2'"));
}

TEST_CASE("a campaign's outcomes are those of checking each generated set", "[campaign]") {
    const std::string test = GENERATE("", "tardiness");
    const Campaigns campaigns{(test.empty() ? "" : "test: " + test) + R"(
version: 2
sets: 8
generator: {processors: 2, tasks: 4, periods: 10ms 20ms, resources: 1, longest_section: 1ms}
grid: {utilization: [0.6, 1.3, 1.9]}
protocols: [fifo-spin]
measure: outcomes
budget: 30)"};
    std::string expected = "utilization,protocol,sets,schedulable,undecided,unschedulable\n";
    const std::string file = campaigns.scratch.path("set.yaml");
    std::set<std::string> seen;
    for (const std::string utilization : {"0.6", "1.3", "1.9"}) {
        std::map<std::string, int> sets;
        for (int set = 1; set <= 8; ++set) {
            run_rtlock({"generate", campaigns.scratch.path("study.yaml"), "--where",
                        "utilization=" + utilization, "--set", std::to_string(set), "--out", file});
            const Printed checked = run_rtlock({"check", file, "-p", "fifo-spin", "--budget", "30", "--json",
                                                test.empty() ? "--quiet" : "--test=" + test});
            ++sets[*seen.insert(checked.json("/results/0/outcome")).first];
        }
        expected += fmt::format("{},fifo-spin,8,{},{},{}\n", utilization, sets["schedulable"],
                                sets["undecided"], sets["unschedulable"]);
    }
    CHECK((seen.contains("undecided") && seen.contains("unschedulable")));

    campaigns.run("1.db", {"--shard", "1/2", "--sets", "3"});
    campaigns.run("1.db", {"--shard", "1/2"});
    campaigns.run("2.db", {"--shard", "2/2"});
    REQUIRE(campaigns.merge("a.db", {"1.db", "2.db"}).status == 0);
    CHECK(campaigns.csv("a.db") == expected);
    campaign::open_results(campaigns.scratch.path("1.db"))
        .execute("UPDATE results SET unschedulable = unschedulable + 1");
    CHECK_THAT(campaigns.merge("a.db", {"1.db"}).log, mentions("disagree"));
}

TEST_CASE("a refuted bound proves no outcome", "[campaign]") {
    CHECK_THAT(
        Campaigns{"{version: 2, measure: outcomes, protocols: [{protocol: gipp, bound: lp-published}]}"}
            .run("a.db")
            .log,
        mentions("study.yaml:1: the bound lp-published is refuted"));
}

TEST_CASE("a database of version 2 opens whole, and its plot shows the undecided band", "[campaign]") {
    const Scratch scratch;
    const std::string database = scratch.path("a.db");
    sql::Database{database, sql::Database::Mode::Create}.execute(
        read_text_file(source_path("tests/samples/campaign-v2.sql")));
    CHECK(run_rtlock({"export", database}).out ==
          read_text_file(source_path("tests/samples/campaign-v2.csv")));

    campaign::open_results(database).execute("UPDATE results SET schedulable = 2, unschedulable = 3");
    const Printed resumed =
        run_rtlock({"campaign", source_path("tests/samples/study-v2.yaml"), "--db", database});
    CHECK_THAT(resumed.out, mentions("20.0%      50.0%          30.0%"));
    REQUIRE(run_rtlock({"report", database}).status == 0);
    // The small plot runs from y = 472 for none of the ten sets up to 352 for all. Two are at 448, and seven
    // at 388.
    CHECK_THAT(read_text_file(scratch.path("a-report/scenario-1.svg")),
               mentions(R"(281.0,448.0 281.0,472.0" fill="#56B4E9")") &&
                   mentions(R"(281.0,388.0 281.0,472.0" fill="#FBF3B9")"));
}

TEST_CASE("a campaign can write while an export waits for its reader", "[campaign]") {
    const Campaigns campaigns{"{sets: 1, generator: {tasks: 2, pattern: none}, protocols: [none], "
                              "grid: {utilization: {from: 0.0001, to: 0.6, step: 0.0001}}}"};
    REQUIRE(campaigns.run("a.db").status == 0);
    const sql::Database writer = campaign::open_results(campaigns.scratch.path("a.db"));
    writer.execute("PRAGMA busy_timeout = 0");
    int pieces = 0;
    reports::export_csv(writer.path(), reports::ExportedView::Schedulability, [&](std::string_view) {
        ++pieces;
        CHECK_NOTHROW(writer.execute("BEGIN EXCLUSIVE; COMMIT"));
    });
    CHECK(pieces > 1);
}
