// `check --exact` on systems whose worst cases are worked by hand.
#include "base/text_file.hpp"
#include "sim/exact/parts.hpp"
#include "tests/cli/harness.hpp"
#include "tests/exact/figures.hpp"
#include "workloads/generators/small_systems.hpp"
#include "workloads/instance/features_in_use.hpp"

#include <set>

using namespace rtlock;

namespace {

Numbers exact_figures(const std::string& yaml, std::string_view protocol,
                      const CheckOptions::Exact& exact = {}) {
    const ProtocolCheck checked =
        explored(with_first_bound(system_from(yaml), find_protocol(protocol)), exact);
    CHECK(is_complete(checked));
    CHECK_FALSE(checked.has_finding());
    return figures_of(checked);
}

constexpr std::string_view two_spinners = R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: A, period: 10, cluster: 0, wcet: 2, requests: [{resource: r, length: 2}]}
  - {name: B, period: 10, cluster: 1, wcet: 3, requests: [{resource: r, length: 3}]}
)";

std::string high_above_low(std::string_view scheduler, int period_of_low) {
    return "platform: {processors: 1}\nscheduler: " + std::string{scheduler} + R"(
tasks:
  - {name: H, period: 10, wcet: 1, requests: [{resource: r, length: 1}]}
  - {name: L, wcet: 3, requests: [{resource: r, length: 3}], period: )" +
           std::to_string(period_of_low) + "}\n";
}

/// The miss takes three jobs of each task, of which some run short.
constexpr std::string_view hidden_miss = R"(version: 1
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: a, period: 8, wcet: 2, cluster: 0, requests: [{resource: r, length: 1}]}
  - {name: b, period: 10, wcet: 3, cluster: 1, requests: [{resource: r, length: 1}]}
  - {name: c, period: 11, wcet: 3, cluster: 0, requests: [{resource: r, length: 2}]}
  - {name: d, period: 12, wcet: 4, cluster: 1, requests: [{resource: r, length: 2}]}
)";

} // namespace

TEST_CASE("of two requests at one instant, either can go first", "[exact]") {
    // In file order, B has to ask a step before A to make it wait.
    CHECK(exact_figures(std::string{two_spinners}, "fifo-spin", {.reorders = false}) == Numbers{2, 4, 2, 5});
    CHECK(exact_figures(std::string{two_spinners}, "fifo-spin") == Numbers{3, 5, 2, 5});
}

TEST_CASE("a job can come just after a request of its instant", "[exact]") {
    CHECK(exact_figures(high_above_low("fp", 20), "srp", {.reorders = false}) == Numbers{2, 3, 0, 4});
    CHECK(exact_figures(high_above_low("fp", 20), "srp") == Numbers{3, 4, 0, 4});
    CHECK(exact_figures(high_above_low("edf", 11), "srp") == Numbers{3, 4, 0, 4});
    // With equal deadlines, a later H is the lower priority, so it is never blocked.
    CHECK(exact_figures(high_above_low("edf", 10), "srp") == Numbers{0, 3, 0, 4});
}

TEST_CASE("a job of another cluster can come just after a request, too", "[exact]") {
    // L asks, H preempts it and asks, and only then B does: it waits for both.
    const Numbers figures = exact_figures(R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: H, period: 20, cluster: 0, body: [{lock: r}, {run: 2}, {unlock: r}]}
  - {name: L, period: 21, cluster: 0, body: [{lock: r}, {run: 2}, {unlock: r}]}
  - {name: B, period: 22, cluster: 1, body: [{lock: r}, {run: 2}, {unlock: r}]}
)",
                                          "nested-fifo");
    CHECK(figures[4] == 4);
    CHECK(figures[5] == 6);
}

TEST_CASE("a state knows the speed of a processor while its job runs a step that does not scale", "[exact]") {
    // B takes the fast processor, so A is stuck on the slow one from its request on: 3 + 4.
    CHECK(exact_figures(R"(
platform: {processors: 2, speeds: [2, 1]}
scheduler: fp
resources: {inner: {scalable: false}}
tasks:
  - {name: B, period: 20, wcet: 2}
  - {name: A, period: 30, body: [{lock: outer}, {lock: inner}, {run: 3}, {unlock: inner}, {run: 4}, {unlock: outer}]}
)",
                        "fifo-spin")[3] == 7);
}

TEST_CASE("a run may end at any of the lengths that a fast processor passes in one nanosecond", "[exact]") {
    // Each run is rounded up to a nanosecond, so the slowest job has a gap of 1 on each side of its section.
    CHECK(exact_figures(R"(
platform: {processors: 1, speeds: [3]}
tasks: [{name: A, period: 12, wcet: 3, requests: [{resource: r, length: 1}]}]
)",
                        "fifo-spin") == Numbers{0, 3});
}

TEST_CASE("under a timing wheel, --exhaustive also tries schedules that start later", "[exact]") {
    // The wheel's slots are 2 long. Only a job that is released at an odd time has to wait 1 for its slot.
    const std::vector<Choice> choices = with_first_bound(system_from(R"(
platform: {processors: 1}
options: {replica-wheel: {slot: 2}}
tasks: [{name: A, period: 12, body: [{lock: r}, {run: [2, 2]}, {unlock: r}]}]
)"),
                                                         find_protocol("replica-wheel"));
    const ProtocolCheck listed =
        check(choices, {}, {.exhaustive = CheckOptions::Exhaustive{one_tick}}).front();
    CHECK(listed.schedules == 3);
    CHECK(figures_of(listed) == Numbers{1, 3});
    CHECK(figures_of(explored(choices, {.grid = one_tick})) == Numbers{1, 3});
}

TEST_CASE("clusters that share the RNLP's boosts are explored together", "[exact]") {
    const Instance instance = instance_of(system_from(R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: A, period: 8, cluster: 0, wcet: 2, requests: [{resource: r, length: 1}]}
  - {name: B, period: 9, cluster: 1, wcet: 2, requests: [{resource: s, length: 1}]}
)"));
    const auto parts_under = [&](std::string_view name) {
        const Protocol& protocol = find_protocol(name);
        return sim::independent_parts(instance, protocol.locks.simulated, protocol.site).size();
    };
    CHECK(parts_under("fifo-spin") == 2);
    CHECK(parts_under("rnlp-boost") == 1);
}

TEST_CASE("a task that runs once may have jitter, and a run may take many steps", "[exact]") {
    const std::string one_processor = "platform: {processors: 1}\nscheduler: fp\ntasks:\n";
    CHECK(exact_figures(one_processor + "  - {name: A, once: true, deadline: 9, jitter: 3, wcet: 2}\n",
                        "none")[1] == 5);
    CHECK(exact_figures(one_processor + "  - {name: A, period: 9000, wcet: 5000, bcet: 5000}\n", "none",
                        {.grid = one_tick})[1] == 5000);
}

TEST_CASE("a listed round that no later release can bring about refutes no bound", "[exact]") {
    const TestSystem system = system_from(high_above_low("edf", 10) +
                                          "jobs: [{task: L, release: 0}, {task: H, release: 0, round: 2}]\n");
    const ProtocolCheck checked =
        check(with_first_bound(system, find_protocol("srp")), system.trace(), {}).front();
    CHECK(checked.bounds.front().tasks.front().observed() == Time{3});
    CHECK_FALSE(checked.has_finding());
}

TEST_CASE("the short form may suspend in pieces, anywhere outside its sections", "[exact]") {
    // H's first job suspends first and its second does not, so 2 + 2 of H fall into L's window of 3 + 4.
    const std::string yaml = R"(
platform: {processors: 1}
scheduler: fp
tasks:
  - {name: H, period: 6, wcet: 2, suspension: 3}
  - {name: L, period: 20, wcet: 3}
)";
    const Numbers figures = exact_figures(yaml, "none");
    CHECK(figures[1] == 5);
    CHECK(figures[3] == 7);
}

TEST_CASE("parts that cannot delay each other are explored apart", "[exact]") {
    const System system = system_from(R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: A, period: 8, cluster: 0, wcet: 2, requests: [{resource: r, length: 1}]}
  - {name: B, period: 9, cluster: 0, wcet: 2, requests: [{resource: r, length: 2}]}
  - {name: C, period: 9, cluster: 1, wcet: 2, requests: [{resource: s, length: 1}]}
)");
    // The MCS lock is one for all resources, so there C can wait for B.
    CHECK(figures_of(explored(with_first_bound(system, find_protocol("fifo-spin"))))[4] == 0);
    CHECK(figures_of(explored(with_first_bound(system, find_protocol("mcs"))))[4] == 2);
}

TEST_CASE("each witness of --exact replays to its figure, on any number of threads", "[exact]") {
    const Scratch scratch;
    const std::string file = scratch.file("system.yaml", std::string{two_spinners} + "version: 1\n");
    const Printed printed =
        run_rtlock({"check", file, "-p", "fifo-spin", "--exact", "--json", "--out", scratch.path("out")});
    CHECK(printed.json("/results/0/exact/complete") == "true");
    CHECK(printed.json("/results/0/exact/grid_ns") == "1000");
    CHECK(printed.json("/results/0/tasks/0/observed_ns") == "3000");
    const std::string witness = scratch.path("out/fifo-spin-A.yaml");
    CHECK_THAT(read_text_file(witness), mentions("version: 2") && mentions("turns: [{after: 0, place: 1}]"));
    CHECK(run_rtlock({"check", witness, "--json"}).json("/results/0/tasks/0/observed_ns") == "3000");

    const std::vector<Choice> choices =
        with_first_bound(system_from(high_above_low("edf", 11) + "  - {name: M, period: 12, wcet: 4}\n"),
                         find_protocol("omip"));
    const ProtocolCheck one = explored(choices, {}, 1);
    const ProtocolCheck three = explored(choices, {}, 3);
    CHECK(one.explored.value_or(sim::Exploration{}).states ==
          three.explored.value_or(sim::Exploration{}).states);
    CHECK(one.longest_responses.back()->jobs == three.longest_responses.back()->jobs);
}

TEST_CASE("--exact finds a miss that takes several jobs of each task", "[exact]") {
    const Scratch scratch;
    const Printed printed = run_rtlock({"check", scratch.file("system.yaml", std::string{hidden_miss}), "-p",
                                        "fifo-spin", "--exact", "--out", scratch.path("out")});
    CHECK(printed.status == 0);
    CHECK_THAT(printed.out, mentions("unschedulable under fifo-spin") &&
                                mentions("Exact on a grid of 1 us") && mentions("off the grid"));
    CHECK(run_rtlock({"check", scratch.path("out/fifo-spin-d-miss.yaml"), "--json"})
              .json("/results/0/outcome") == "unschedulable");
}

TEST_CASE("--exact reports a miss that only a schedule off the grid has", "[exact]") {
    // On the grid, a comes a whole step after b has begun: 8 + 2. Off the grid it takes nearly 9 + 2.
    const Scratch scratch;
    const std::string file = scratch.file("system.yaml", R"(
platform: {processors: 1}
scheduler: fp
tasks:
  - {name: a, period: 20, deadline: 10, wcet: 2}
  - {name: c, period: 40, deadline: 11, wcet: 1}
  - {name: b, period: 60, wcet: 9, preemptive: false}
)");
    const Printed printed = run_rtlock({"check", file, "--exact", "--json"});
    CHECK(printed.json("/results/0/tasks/0/observed_response_ns") == "10000");
    CHECK(printed.json("/results/0/exact/fails_only_off_grid") == "true");
    CHECK(printed.json("/results/0/outcome") == "unschedulable");
    CHECK_THAT(run_rtlock({"check", file, "--exact", "--out", scratch.path("out")}).out,
               mentions("unschedulable, where a can take 10.99 us") && mentions("none-a-miss.yaml") &&
                   !mentions("in doubt"));
}

TEST_CASE("--exact reports a bound that only a schedule off the grid exceeds", "[exact]") {
    const Printed printed =
        run_rtlock({"check", source_path("configs/counterexamples/replica-wheel-exact.yaml"), "--exact",
                    "--grid", "13", "--in-file-order", "--bound", "exact"});
    CHECK(printed.status == 1);
    CHECK_THAT(printed.out, mentions("off the grid the search has exceeded a bound"));
}

TEST_CASE("--exact tells whether a deadlock is reachable", "[exact]") {
    const System system = system_from(R"(
platform: {processors: 1}
scheduler: fp
tasks:
  - {name: X, period: 4, wcet: 1}
  - {name: H, period: 20, body: [{lock: a}, {run: 1}, {lock: b}, {run: 1}, {unlock: b}, {unlock: a}]}
  - {name: L, period: 20, body: [{lock: b}, {run: 1}, {lock: a}, {run: 1}, {unlock: a}, {unlock: b}]}
)");
    for (const std::string_view protocol : {"pip", "pcp"}) {
        const ProtocolCheck checked = explored(with_first_bound(system, find_protocol(protocol)));
        CHECK(is_complete(checked));
        CHECK(checked.deadlocks() == (protocol == "pip"));
    }
}

TEST_CASE("at a limit, --exact says so and gives the worst that it has found", "[exact]") {
    const Scratch scratch;
    const std::string file = scratch.file("system.yaml", std::string{hidden_miss});
    const std::vector<Choice> choices =
        with_first_bound(system_from(std::string{two_spinners}), find_protocol("fifo-spin"));
    for (const auto& [limits, ending] :
         {std::pair{CheckOptions::Exact{.most_states = 3}, sim::Ending::StateLimit},
          std::pair{CheckOptions::Exact{.most_bytes = 100}, sim::Ending::MemoryLimit}}) {
        const ProtocolCheck checked = explored(choices, limits);
        CHECK(checked.explored.value_or(sim::Exploration{}).ending == ending);
        CHECK(checked.longest_responses.back()->outcome.value >= Time{3});
    }

    const std::string overloaded = scratch.file("overloaded.csv", "name,wcet,period\na,2,3\nb,2,4\n");
    const Printed printed = run_rtlock({"check", overloaded, "--processors", "1", "--exact"});
    CHECK_THAT(printed.out, mentions("unschedulable") && mentions("INCOMPLETE") && mentions("behind"));

    const Printed refused = run_rtlock({"check", file, "-p", "omip", "--exact", "--grid", "1ns"});
    CHECK(refused.status == 2);
    CHECK_THAT(refused.log, mentions("try --grid 1us"));
    for (const std::vector<std::string>& wrong : {std::vector<std::string>{"--exact", "--exhaustive"},
                                                  {"--exact", "--span", "3"},
                                                  {"--memory", "3"},
                                                  {"--exact", "--grid", "0"}}) {
        std::vector<std::string> words{"check", file};
        words.insert(words.end(), wrong.begin(), wrong.end());
        CHECK(run_rtlock(words).status == 2);
    }
}

TEST_CASE("the small systems are all there, each once", "[exact]") {
    // Two tasks with a section of one step on the same resource: three platforms, two schedulers, two
    // periods.
    const auto any = [](const System&) { return true; };
    CHECK(small_systems(1, one_tick, any).size() == 12);
    const std::vector<System> systems = small_systems(300, one_tick, any);
    std::set<std::string> texts;
    for (const System& system : systems) {
        texts.insert(system_yaml(system));
    }
    CHECK(texts.size() == systems.size());
}

TEST_CASE("no default bound falls to the exact worst case of a small system", "[exact]") {
    Random random{24};
    const std::vector<System> systems = small_systems(3000, Time{1000}, [](const System&) { return true; });
    for (const Protocol& protocol : catalog()) {
        for (int done = 0; done < affordable(12);) {
            const System& system = systems[random.below(systems.size())];
            if (unmet_precondition(protocol, system).empty() && features_of(system).empty()) {
                INFO(protocol.name << "\n" << system_yaml(system));
                CHECK_FALSE(explored(with_first_bound(system, protocol)).has_finding());
                ++done;
            }
        }
    }
}
