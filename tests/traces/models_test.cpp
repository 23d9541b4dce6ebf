#include "base/limits.hpp"
#include "base/text_file.hpp"
#include "experiments/loading.hpp"
#include "tests/cli/harness.hpp"
#include "workloads/model/unmodelled.hpp"

#include <zlib.h>

using namespace rtlock;

namespace {

std::string model_path(const std::string& name) {
    return source_path("tests/cases/models/" + name);
}

std::string model_with(const std::string& name, const std::string& from, const std::string& to) {
    std::string text = read_text_file(model_path(name));
    REQUIRE(text.find(from) != std::string::npos);
    return text.replace(text.find(from), from.size(), to);
}

System changed_model(const std::string& name, const std::string& from, const std::string& to) {
    return load_system_text(model_with(name, from, to), "model").system;
}

std::string packed_file(const Scratch& scratch, const std::string& text, std::size_t times = 1) {
    gzFile file = gzopen(scratch.path("packed").c_str(), "wb1");
    for (std::size_t time = 0; time < times; ++time) {
        gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
    }
    gzclose(file);
    return scratch.path("packed");
}

} // namespace

TEST_CASE("an Amalthea model of version 0.7, by hand", "[traces]") {
    // 200 MHz at a ratio of 0.5 and two instructions a cycle make 5 ns an instruction.
    const auto tasks = [](const std::string& fuel, const std::string& crank) {
        return system_from(
                   "{platform: {processors: 1}, scheduler: fp, tasks: [{name: Fuel, priority: -5, period: "
                   "10ms, offset: 2ms, "
                   "preemptive: cooperative, body: [" +
                   fuel + ", yield, " + fuel +
                   "]}, {name: Crank, priority: -10000000001, period: 500us, body: [{run: [20us, 20us]}" +
                   crank + "]}]}")
            .tasks;
    };
    LoadOptions options;
    CHECK(load_system(model_path("engine-0.7.amxmi")).system.tasks == tasks("{run: [100us, 300us]}", ""));
    options.overrides.ticks = Ticks::Mean;
    options.overrides.label_access = Time{40};
    // Only `angle` is shared, and Dose reads it three times.
    CHECK(load_system(model_path("engine-0.7.amxmi"), options).system.tasks ==
          tasks("{lock: {angle: read}}, {run: 120}, {unlock: angle}, {run: [100us, 150us]}",
                ", {lock: angle}, {run: 40}, {unlock: angle}"));
}

TEST_CASE("an interrupt preempts a task that is not preemptive", "[traces]") {
    // Fuel's 600 us span two of Crank's 20 us, and Crank never waits.
    const System system = changed_model("engine-0.7.amxmi", "cooperative", "non_preemptive");
    CHECK(best_of(system, "none").response_bounds == PerTask<Time>{Time{640'000}, Time{20'000}});
}

TEST_CASE("an Amalthea model of version 3.0, by hand", "[traces]") {
    const System system = load_system(model_path("camera-3.0.amxmi")).system;
    CHECK(system.tasks == system_from(R"(
        platform: {processors: 1}
        scheduler: fp
        tasks:
          - {name: Camera, priority: -7, period: 40ms, deadline: 30ms, jitter: 300us,
             body: [{run: [1ms, 1ms]}, {suspend: 8ms}, {lock: t}, {run: [100us, 100us]}, {unlock: t}]}
          - {name: Steer, priority: -3, period: 40ms, jitter: 300us, preemptive: false,
             body: [{lock: t}, {run: [100us, 100us]}, {unlock: t}, {run: 3ms}]})")
                              .tasks);
    CHECK(system.protocol == "srp");
    CHECK(system.caveats.unmodelled.empty());
}

TEST_CASE("a split Amalthea model is read from its folder, or from any of its files", "[traces]") {
    const Scratch scratch;
    const std::string whole =
        model_with("engine-0.7.amxmi", R"(stimuli="10ms?type=Periodic" preemption="cooperative">)",
                   R"(preemption="cooperative"><stimuli href="amlt:/#10ms?type=Periodic"/>)");
    const std::size_t cut = whole.find("<hwModel>");
    const std::string software = scratch.file("sw.amxmi", whole.substr(0, cut) + "</am:Amalthea>");
    const std::string rest =
        scratch.file("rest.amxmi", whole.substr(0, whole.find("<swModel>")) + whole.substr(cut));
    for (const std::string& path : {software, rest, scratch.path("")}) {
        CHECK(load_system(path).system.tasks == load_system(model_path("engine-0.7.amxmi")).system.tasks);
    }
}

TEST_CASE("what a model has beyond rtlock is named, and withholds the verdict", "[traces]") {
    const auto [name, from, to, named] = GENERATE(table<std::string, std::string, std::string, std::string>(
        {{"camera-3.0.amxmi", "am:WaitEvent", "am:WhileLoop", "the WhileLoop in 'Camera'"},
         {"camera-3.0.amxmi", R"(upperBound="6000000")", "", "ticks without an upper bound"},
         {"camera-3.0.amxmi", "am:WaitEvent", "am:ClearEvent", "work on a GPU that is not awaited"},
         {"camera-3.0.amxmi", R"(name="Frame" process="Camera)", R"(name="Frame" process="Detect)",
          "no task's deadline"},
         {"engine-0.7.amxmi", R"(name="Dose">)", R"(name="Dose"><deadline value="1" unit="us"/>)",
          "no task's deadline"},
         {"engine-0.7.amxmi", "<statistic>",
          R"(<transmissionPolicy chunkProcessingInstructions="5"/><statistic>)", "each chunk"},
         {"robot.txt", "Name => Pose", "Name => Pose, Preemption_Level => 9", "preemption level"},
         {"camera-3.0.amxmi", R"(access="release")", R"(access="request")", "semaphore"},
         {"camera-3.0.amxmi", R"(affinity="GPU)", R"(affinity="CPU)", "the wait for 'Detect'"},
         {"camera-3.0.amxmi", R"(metric="ResponseTime")", R"(metric="Lateness")", "no task's deadline"},
         {"engine-0.7.amxmi", "am:Sporadic", "am:ArrivalCurve", "the ArrivalCurve stimulus of 'Crank'"},
         {"robot.txt", "The_Priority => 10", "The_Priority => 25", "the unbounded arrivals of 'Log'"},
         {"robot.txt", "Fixed_Priority_Policy, The_Priority => 20", "Polling_Policy, The_Priority => 20",
          "polling_policy"},
         {"robot.txt", "Name => Pose", "Name => Pose, Ceiling => 15", "the ceiling of 'Pose'"},
         {"robot.txt", "(Open, Close)", "(Open)", "held from one activity to another"}}));
    const Scratch scratch;
    const Printed checked = run_rtlock({"check", scratch.file("model", model_with(name, from, to)), "-p",
                                        "srp", "--budget", "20", "--json"});
    CAPTURE(to, checked.log);
    CHECK_THAT(checked.log, mentions(named));
    CHECK(checked.json("/results/0/outcome") == "undecided");
}

TEST_CASE("only the tasks that an unmodelled thing can reach lose their verdict", "[traces]") {
    System system = system_from("{platform: {processors: 2, cluster_size: 1}, scheduler: fp, tasks: ["
                                "{cluster: 0, wcet: 1, period: 9}, {cluster: 0, wcet: 1, period: 9}, "
                                "{cluster: 0, wcet: 1, period: 9}, {cluster: 1, wcet: 10, period: 9}]}");
    system.caveats.unmodelled = {"a chain"};
    CHECK(affected_by_unmodelled(system) == PerTask<bool>(4, true));
    system.caveats.unmodelled_at = {{TaskId{1}}};
    CHECK(affected_by_unmodelled(system) == PerTask<bool>{false, true, true, false});
    system.resources.push_back({"a"});
    CHECK(affected_by_unmodelled(system) == PerTask<bool>(4, true));
}

TEST_CASE("a MAST model, by hand", "[traces]") {
    // All times double. Drive: 10 of jitter, 40 of Log's section, 100, and two switches of 3. Plan: 40 + 206
    // + 106.
    const Scratch scratch;
    REQUIRE(run_rtlock({"convert", model_path("robot.txt"), scratch.path("robot.yaml")}).status == 0);
    for (const std::string& file : {model_path("robot.txt"), scratch.path("robot.yaml")}) {
        const Printed checked = run_rtlock({"check", file, "--json", "--out", scratch.path("witnesses")});
        CHECK(checked.json("/results/0/protocol") == "srp");
        CHECK(checked.json("/results/0/tasks/0/wcet_ns") == "100000");
        CHECK(checked.json("/results/0/tasks/0/bound_ns") == "40000");
        CHECK(checked.json("/results/0/tasks/0/response_ns") == "156000");
        CHECK(checked.json("/results/0/tasks/1/response_ns") == "352000");
        CHECK(checked.json("/results/0/tasks/2/period_ns") == "null");
        CHECK(run_rtlock({"replay", checked.json("/results/0/tasks/1/response_witness"), "--json"})
                  .json("/tasks/1/max_response_ns") ==
              checked.json("/results/0/tasks/1/observed_response_ns"));
    }
    // Where a job can give way for a lock, there are more than two switches.
    CHECK(best_of(load_system(model_path("robot.txt")).system, "pip").response_bounds.front() >
          Time{156'000});
    CHECK(changed_model("robot.txt", "Sporadic, Name => Goal, Min_Interarrival",
                        "Bursty, Name => Goal, Max_Arrivals => 3, Bound_Interval")
              .tasks.size() == 5);
    CHECK(changed_model("robot.txt", "Max_Jitter => 10", "Max_Jitter => 0.001").tasks.front().jitter ==
          Time{1000});
    CHECK_THROWS_WITH(changed_model("robot.txt", "Worst_Context_Switch", "Worst_Context_Swich"),
                      mentions("model:5: unknown attribute"));
    CHECK_THROWS_WITH(changed_model("robot.txt", "(Open, Close)", "(Dump)"), mentions("contains itself"));
    CHECK_THROWS_WITH(changed_model("robot.txt", "(Get));", "(Get))"), mentions("model:21: ';' is expected"));
}

TEST_CASE("packed input is read, up to its limit", "[traces]") {
    const Scratch scratch;
    for (const std::string name : {"robot.txt", "automotive.btf"}) {
        CHECK(load_system(packed_file(scratch, read_text_file(model_path(name)))).system.tasks ==
              load_system(model_path(name)).system.tasks);
    }
    const std::string bytes = read_file_bytes(packed_file(scratch, read_text_file(model_path("robot.txt"))));
    CHECK_THROWS_WITH(load_system_text(bytes.substr(0, bytes.size() / 2), "half"),
                      mentions("damaged or cut off"));
    constexpr std::size_t mebibyte = 1U << 20U;
    CHECK_THROWS_WITH(
        load_system(packed_file(scratch, std::string(mebibyte, 'x'), limits::expanded_bytes / mebibyte + 1)),
        mentions("limit of 64 MiB"));
}
