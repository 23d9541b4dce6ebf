
#include "experiments/tuning/tuner.hpp"
#include "tests/cli/harness.hpp"

#include <fmt/format.h>

namespace rtlock {
namespace {

/// The tasks are YAML mappings, in microseconds.
class Tuned {
public:
    Tuned(int processors, const std::string& scheduler, const std::string& tasks)
        : given_(scratch_.file(
              "given.yaml",
              fmt::format(
                  "time_unit: us\nplatform: {{processors: {}, cluster_size: 1}}\nscheduler: {}\ntasks:\n{}",
                  processors, scheduler, tasks))) {}

    [[nodiscard]] Printed run(std::vector<std::string> words) const {
        words.insert(words.begin(), {"tune", given_, "--out", result_file(), "--budget", "400"});
        return run_rtlock(words);
    }

    [[nodiscard]] std::string outcome() const {
        return run_rtlock({"check", result_file(), "--json", "--budget", "50"}).json("/results/0/outcome");
    }
    [[nodiscard]] std::string result_file() const { return scratch_.path("tuned.yaml"); }
    [[nodiscard]] const std::string& given_file() const { return given_; }

private:
    Scratch scratch_;
    std::string given_;
};

/// Under a spin lock, a and b each wait 300 us unless they share a processor. Then c and d share the other.
constexpr const char* two_sharers =
    R"(- {name: a, cluster: 0, period: 1000, wcet: 450, requests: [{resource: r, length: 300}]}
- {name: b, cluster: 1, period: 1000, wcet: 450, requests: [{resource: r, length: 300}]}
- {name: c, cluster: 0, period: 1000, wcet: 400}
- {name: d, cluster: 1, period: 1000, wcet: 400}
)";

std::string cluster_after(const Printed& printed, int task) {
    return printed.json(fmt::format("/tasks/{}/after/cluster", task));
}

} // namespace

TEST_CASE("the tuner puts sharers together, and check confirms it", "[tuning]") {
    const Tuned tuned{2, "rm", two_sharers};
    const Printed printed = tuned.run({"-p", "fifo-spin", "--json"});
    CHECK(printed.json("/schedulable") == "true");
    CHECK(cluster_after(printed, 0) == cluster_after(printed, 1));
    CHECK(printed.json("/least_slack") == "0.1"); // 900 of 1000
    CHECK(tuned.outcome() == "schedulable");
    CHECK_THAT(tuned.run({"-p", "fifo-spin"}).out,
               mentions("With 2 changes, the system is schedulable under fifo-spin"));
}

TEST_CASE("the tuner keeps what the user fixes", "[tuning]") {
    const Tuned tuned{2, "rm", two_sharers};
    CHECK(cluster_after(tuned.run({"-p", "fifo-spin", "--json", "--keep-cluster", "b"}), 0) == "1");
    CHECK(cluster_after(tuned.run({"-p", "fifo-spin", "--json", "--place", "c=1"}), 1) == "0");
    const std::vector<std::string> obstacle = GENERATE(values<std::vector<std::string>>(
        {{"--apart", "a+b"}, {"--together", "a+c"}, {"--keep-cluster", "all"}}));
    const Printed nearest = tuned.run({"-p", "fifo-spin", obstacle[0], obstacle[1]});
    CHECK(nearest.status == 0);
    CHECK_THAT(nearest.out, mentions("No schedulable design was found") && mentions("may still miss"));
    CHECK(tuned.outcome() != "schedulable");
}

TEST_CASE("contradictory constraints are named", "[tuning]") {
    const Tuned tuned{2, "rm", two_sharers};
    const auto refusal = [&](const std::vector<std::string>& words) {
        const Printed printed = tuned.run(words);
        CHECK(printed.status == 2);
        CHECK_FALSE(std::filesystem::exists(tuned.result_file()));
        return printed.log;
    };
    CHECK_THAT(refusal({"--keep-cluster", "a", "--place", "a=1"}),
               mentions("--keep-cluster has 'a' in cluster 0, and --place has 'a' in cluster 1"));
    CHECK_THAT(refusal({"--together", "a+c,c+b", "--apart", "a+b"}),
               mentions("--apart separates 'a' and 'b', but --together joins them"));
    CHECK_THAT(refusal({"--keep-cluster", "all", "--apart", "a+c"}),
               mentions("--apart separates 'a' and 'c', but --keep-cluster"));
    CHECK_THAT(refusal({"--apart", "a+b+c"}),
               mentions("no way to keep 'a', 'b' and 'c' apart in 2 clusters"));
    CHECK_THAT(refusal({"--place", "a=2"}), mentions("the last cluster is 1"));
    CHECK_THAT(refusal({"--keep-priority", "e"}), mentions("--keep-priority") && mentions("'e'"));
    CHECK(run_rtlock({"tune", tuned.given_file(), "--out", tuned.given_file()}).status == 2);
}

TEST_CASE("the tuner changes priorities, around those that are kept", "[tuning]") {
    const Tuned tuned{1, "fp", R"(- {name: slow, priority: 10, period: 100, wcet: 40}
- {name: middle, priority: 20, period: 100, wcet: 10}
- {name: urgent, priority: 30, period: 100, deadline: 20, wcet: 10}
)"};
    const Printed printed = tuned.run({"--json", "--fewest-changes", "--keep-priority", "slow,middle"});
    CHECK(printed.json("/tasks/0/after/priority") == "10");
    CHECK(printed.json("/tasks/1/after/priority") == "20");
    CHECK(printed.json("/tasks/2/after/response_ns") == "10000");
    CHECK(tuned.outcome() == "schedulable");
    CHECK(tuned.run({"--json", "--keep-priority", "slow,urgent"}).json("/schedulable") == "false");
}

TEST_CASE("the tuner lists each number that it changes, as the user numbers them", "[tuning]") {
    // c has to go between a and b, where no number is free.
    const Tuned tuned{1, "fp", R"(- {name: a, priority: 9, period: 100, deadline: 10, wcet: 10}
- {name: b, priority: 8, period: 100, wcet: 30}
- {name: c, priority: 5, period: 100, deadline: 20, wcet: 10}
)"};
    const Printed printed = tuned.run({"--priority-order", "high-first", "--keep-priority", "a"});
    CHECK_THAT(printed.out, mentions("schedulable") && !mentions("priority -"));
    CHECK_THAT(printed.log, mentions("read it without --priority-order"));
    CHECK(tuned.outcome() == "schedulable");
    const Printed json = tuned.run({"--priority-order", "high-first", "--keep-priority", "a", "--json"});
    CHECK(json.json("/tasks/0/after/priority") == "9");
    for (const auto& [task, name] : {std::pair{1, "\"b\""}, {2, "\"c\""}}) {
        const bool is_changed = json.json(fmt::format("/tasks/{}/after/priority", task)) !=
                                json.json(fmt::format("/tasks/{}/before/priority", task));
        CHECK(is_changed == (json.json("/changes").find(name) != std::string::npos));
    }
}

TEST_CASE("background tasks keep their priorities", "[tuning]") {
    const Tuned tuned{1, "fp", R"(- {name: slow, priority: 10, period: 100, wcet: 40}
- {name: urgent, priority: 20, period: 100, deadline: 20, wcet: 10}
- {name: idle, priority: 50, background: true, wcet: 10}
)"};
    const Printed printed = tuned.run({"--json"});
    CHECK(printed.json("/tasks/2/after/priority") == "50");
    CHECK(tuned.outcome() == "schedulable");
}

TEST_CASE("changes count from the file, even where it breaks a constraint", "[tuning]") {
    const Tuned tuned{2, "edf",
                      "- {name: a, cluster: 0, period: 10, wcet: 1}\n- {name: b, cluster: 1, period: 10, "
                      "wcet: 1}\n- {name: c, cluster: 1, period: 10, wcet: 1}\n"};
    CHECK_THAT(tuned.run({"--fewest-changes", "--together", "a+b+c"}).out,
               mentions("With 1 change") && mentions("move a from cluster 0 to 1"));
}

TEST_CASE("the fewest changes leave a system that passes as it is", "[tuning]") {
    const Tuned tuned{
        2, "edf",
        "- {name: a, cluster: 0, period: 10, wcet: 4}\n- {name: b, cluster: 0, period: 10, wcet: 4}\n"};
    CHECK(tuned.run({"--json", "--fewest-changes"}).json("/changes") == "[]");
    CHECK(tuned.run({"--json"}).json("/least_slack") == "0.6");
}

TEST_CASE("the tuner finds the fewest processors", "[tuning]") {
    // The utilization is 1.8, but no two of these fit together.
    const int stated = GENERATE(1, 6);
    const Tuned tuned{stated, "edf",
                      "- {name: a, period: 10, wcet: 6}\n- {name: b, period: 10, wcet: 6}\n- {name: c, "
                      "period: 10, wcet: 6}\n"};
    CHECK(tuned.run({"--json", "--min-processors"}).json("/processors") == "3");
    CHECK(tuned.outcome() == "schedulable");
}

TEST_CASE("the tuner chooses the protocol, the way to wait and the host", "[tuning]") {
    const std::string tasks = R"(- {name: urgent, cluster: 0, period: 1000, deadline: 350, wcet: 100}
- {name: near, cluster: 0, period: 50000, wcet: 1000, requests: [{resource: r, length: 100}]}
- {name: far, cluster: 1, period: 50000, wcet: 1000, requests: [{resource: r, length: 700}]}
)";
    const auto tuned_under = [&](const std::string& protocols, const std::string& resources) {
        const Tuned tuned{2, "rm", tasks + resources};
        const Printed printed =
            tuned.run({"-p", protocols, "--json", "--keep-cluster", "all", "--keep-priority", "all"});
        CHECK(tuned.outcome() == "schedulable");
        return printed;
    };
    // urgent can bear the section of 100 us on its processor, and not that of 700.
    CHECK(tuned_under("fifo-spin,mpcp", "").json("/protocol") == "mpcp");
    CHECK(tuned_under("fmlp", "resources: {r: {wait: spin}}").json("/changes/0/to") == "suspend");
    CHECK(tuned_under("dpcp", "resources: {r: {host: 0}}").json("/changes/0/to") == "1");
}

TEST_CASE("tuning gives the same on any number of threads", "[tuning]") {
    const auto on = [](const char* threads) {
        return run_rtlock({"tune", source_path("configs/demo.yaml"), "-p", "fifo-spin,omip", "--budget",
                           "300", "--json", "--threads", threads});
    };
    const Printed alone = on("1");
    CHECK(std::stoi(alone.json("/candidates")) <= 300);
    CHECK(alone.out == on("3").out);
}

TEST_CASE("an interrupted tuning keeps the best so far", "[tuning]") {
    std::atomic<bool> stop;
    const tuning::Tuning tuning = tuning::tune(
        system_in("configs/demo.yaml"), {.protocols = {&find_protocol("fifo-spin")},
                                         .budget = 1'000'000,
                                         .progress = [&](const tuning::Progress& now) { stop = now.passes; },
                                         .stop = &stop});
    CHECK(tuning.was_stopped);
    CHECK(tuning.passes());
    CHECK(tuning.candidates < 4000);
}

TEST_CASE("a tuned system is no worse than the given one, and reads back as it was rated", "[tuning]") {
    const Protocol& protocol =
        find_protocol(GENERATE("fifo-spin", "omip", "mpcp", "dpcp", "fmlp", "gipp", "pip"));
    Random random{7};
    for (int round = 0; round < affordable(20); ++round) {
        const System given = system_for(
            protocol,
            {.most_processors = 4,
             .most_tasks = 6,
             .longest_run = Time{1000},
             .features = round % 2 == 0 ? ModelFeatures{} : protocol.takes(protocol.default_bound())},
            random);
        INFO(system_yaml(given));
        const tuning::Tuning tuning =
            tuning::tune(given, {.protocols = {&protocol},
                                 .aim = round % 4 < 2 ? tuning::Aim::MostSlack : tuning::Aim::FewestChanges,
                                 .budget = 60});
        CHECK(tuning.passes() >= best_of(given, protocol.name).schedulable);
        CHECK(best_of(system_from(system_yaml(tuning.system)), protocol.name).response_bounds ==
              tuning.after.verdict.response_bounds);
    }
}

} // namespace rtlock
