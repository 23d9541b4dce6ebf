#include "experiments/check.hpp"
#include "sim/search/adversary.hpp"
#include "sim/search/busy_window.hpp"
#include "tests/support/support.hpp"

#include <fmt/format.h>

using namespace rtlock;

namespace {

ProtocolCheck responses_under(const TestSystem& system, std::string_view protocol,
                              const CheckOptions& options = {}) {
    return check(select_protocols(system, protocol, "").choices, {}, options).at(0);
}

/// Three tasks with times of a few nanoseconds, deadlines on either side of the periods, and no overload.
TestSystem tiny_uniprocessor(std::string_view scheduler, Random& random) {
    while (true) {
        std::string text = fmt::format("platform: {{processors: 1}}\nscheduler: {}\ntasks:\n", scheduler);
        std::int64_t work = 0;
        constexpr std::int64_t hyperperiod = 24;
        for (int task = 0; task < 3; ++task) {
            constexpr std::array<std::int64_t, 5> periods{3, 4, 6, 8, 12};
            const std::int64_t period = random.pick(periods);
            const std::int64_t wcet = random.between(1, period / 2);
            work += hyperperiod / period * wcet;
            text += fmt::format("- {{period: {}, wcet: {}, deadline: {}}}\n", period, wcet,
                                random.between(wcet, 2 * period));
        }
        if (work <= hyperperiod && 4 * work >= 3 * hyperperiod) {
            return system_from(text);
        }
    }
}

/// The twin: periodic releases in every phasing, for three hyperperiods.
Numbers longest_in_any_phasing(const TestSystem& system) {
    const Instance instance = instance_of(system);
    sim::Trials trials{instance, find_protocol("none").locks.simulated};
    Numbers longest(system.tasks.size());
    std::int64_t phasings = 1;
    for (const Task& task : system.tasks) {
        phasings *= task.period.ns();
    }
    for (std::int64_t phasing = 0; phasing < phasings; ++phasing) {
        sim::JobSequence jobs;
        std::int64_t digits = phasing;
        for (const TaskId task : system.tasks.ids()) {
            const Time period = system.tasks[task].period;
            for (Time release{digits % period.ns()}; release < Time{72}; release += period) {
                jobs.push_back({task, release, {}, {}});
            }
            digits /= period.ns();
        }
        const sim::RunSummary& run = trials.run(jobs);
        for (const TaskId task : system.tasks.ids()) {
            longest[task.index()] = std::max(longest[task.index()], run.tasks[task].response.ns());
        }
    }
    return longest;
}

} // namespace

TEST_CASE("without locks on one processor, the longest response found is the worst case", "[experiments]") {
    const std::string scheduler = GENERATE("edf", "fp", "fifo");
    Random random{16};
    for (int round = 0; round < affordable(40); ++round) {
        const TestSystem system = tiny_uniprocessor(scheduler, random);
        INFO(system_yaml(system));
        Numbers found;
        for (const SharedWitness& witness :
             responses_under(system, "none", {.budget = 1}).longest_responses) {
            found.push_back(witness->outcome.value.ns());
        }
        CHECK(found == longest_in_any_phasing(system));
    }
}

TEST_CASE("the search finds a miss by a later job of a busy window", "[experiments]") {
    // B's first job ends at 22.8, in time. Its fifth, released at 80, ends
    // at 5 × 12.4 + 8 × 5.2 = 103.6.
    const ProtocolCheck result = responses_under(system_in("tests/cases/misses/long-deadline.yaml"), "none");
    CHECK(result.bounds.at(0).outcome == CheckOutcome::Unschedulable);
    CHECK(result.miss->outcome.value == Time{23'600'000});
}

TEST_CASE("an overload gets a witness, however late its first miss", "[experiments]") {
    CHECK(responses_under(system_in("tests/cases/misses/slight-overload.yaml"), "none").miss);

    // Each period leaves 1 ns of work over, and the first miss needs 10,000 of those.
    const std::string scheduler = GENERATE("edf", "fp");
    const ProtocolCheck result =
        responses_under(system_from("{platform: {processors: 1}, scheduler: " + scheduler +
                                    ", tasks: [{period: 100000, wcet: 1, deadline: 110000}, {period: 100000, "
                                    "wcet: 100000, deadline: 110000}]}"),
                        "none", {.budget = 1});
    REQUIRE(result.miss);
    CHECK(result.miss->jobs.size() >= 20'000);
}

TEST_CASE("work on dedicated processors does not make a window endless", "[experiments]") {
    // At speed 1, the two tasks would ask for 120% of their processor. A sixth of that runs there.
    const TestSystem system = system_from(R"(
        platform: {processors: 3, cluster_size: 1, dedicated: 2}
        scheduler: edf
        resources: {a: {host: 1}, b: {host: 2}}
        tasks:
          - {name: A, period: 100, wcet: 60, requests: [{resource: a, length: 50}]}
          - {name: B, period: 100, wcet: 60, requests: [{resource: b, length: 50}]})");
    const Prepared prepared = prepare(system, find_protocol("dflp"));
    const sim::TaskIndex index{*prepared.instance};
    const sim::Neighbourhood near{index, TaskId{0}, false};
    CHECK_FALSE(sim::is_overloaded(near));
    CHECK(sim::outgrows_any_window(near)); // so the search follows it only briefly
    CHECK(responses_under(system, "dflp", {.budget = 100}).longest_responses.at(0)->outcome.value <=
          Time{70});
}

TEST_CASE("the search lets suspensions bunch the work of a higher priority", "[experiments]") {
    // R holds g whenever A leaves B the processor, so B's first 4.9 ms begin only after 10 ms. C arrives
    // then, and suffers two jobs of B and half its time from A: 2 × 4.9 + 1 + 10 = 20.8.
    const ProtocolCheck result = responses_under(system_in("tests/cases/misses/suspension.yaml"), "mpcp");
    CHECK(result.bounds.at(0).outcome == CheckOutcome::Unschedulable);
    CHECK(result.longest_responses.at(2)->outcome.value >= Time{20'800'000});
}

TEST_CASE("the search uses a neighbour's next job, which has become the lower priority", "[experiments]") {
    // fusion waits 500 for the map. For the state it then waits behind gateway's second job (40), which waits
    // for diagnostics, logger and brake (50, 20, 40), and then for steering and planner (30, 30).
    const TestSystem system = system_in("configs/demo.yaml");
    CHECK(responses_under(system, "omip").bounds.at(0).tasks[system.task_named("fusion")].observed() >=
          Time{709'000});
}

TEST_CASE("the search aims a remote request at every job of a window", "[experiments]") {
    // Each of the 50 jobs of `often` in the window of `long` can spin for 200: 50 × (1000 + 200) + 40150 >
    // 100000. One job that is spared leaves room.
    const ProtocolCheck result = responses_under(system_from(R"(
platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: often, cluster: 0, period: 2000, wcet: 1000, requests: [{resource: a, length: 10}]}
  - {name: long, cluster: 0, period: 100000, wcet: 40150}
  - {name: remote, cluster: 1, period: 1700, wcet: 300, requests: [{resource: a, length: 200}]})"),
                                                 "fifo-spin");
    REQUIRE(result.miss);
    CHECK(result.miss->goal.under_analysis == TaskId{1});
}

TEST_CASE("whatever its tactics, the adversary's jobs are legal", "[experiments]") {
    Random random{61};
    for (const Protocol& protocol : catalog()) {
        const TestSystem system =
            system_for(protocol, {.most_processors = 4, .most_tasks = 6, .longest_run = Time{1000}}, random);
        INFO(system_yaml(system));
        const Prepared prepared = prepare(system, protocol);
        const sim::TaskIndex index{*prepared.instance};
        const sim::Neighbourhood near{index, TaskId{0}, false};
        sim::Trials trials{*prepared.instance, protocol.locks.simulated};
        sim::Adversary adversary{trials.kernel(), near, 100};
        sim::Tactician tactician{near, {TaskId{0}, Measure::Oblivious}, {}, random};
        sim::Tactics tactics;
        sim::JobSequence jobs;
        for (int round = 0; round < affordable(200); ++round) {
            if (round % 10 == 0) {
                tactician.draw(tactics);
            } else {
                tactician.change(tactics, adversary.feedback());
            }
            adversary.play(tactics);
            adversary.write(jobs);
            REQUIRE(first_early_job(system, jobs) == nullptr);
            for (const ListedJob& job : jobs) {
                require_legal_job(prepared.instance->tasks[job.task], job);
                REQUIRE(std::ranges::none_of(job.runs, [](Time run) { return run < zero_time; }));
            }
        }
    }
}
