#include "experiments/check.hpp"
#include "tests/support/support.hpp"
#include "workloads/instance/features_in_use.hpp"

using namespace rtlock;

namespace {

TestSystem on_one_processor(const std::string& rest) {
    return system_from("platform: {processors: 1}\nscheduler: fp\n" + rest);
}

ProtocolCheck searched_afresh(const System& system, std::string_view protocol, std::int64_t budget = 3000) {
    return check(with_first_bound(system, find_protocol(protocol)), {}, {.budget = budget}).front();
}

Numbers response_bounds(const ProtocolCheck& checked) {
    Numbers bounds;
    std::ranges::transform(checked.bounds.front().analysis.verdict.response_bounds,
                           std::back_inserter(bounds), &Time::ns);
    return bounds;
}

Numbers responses_found(const ProtocolCheck& checked) {
    Numbers found;
    for (const auto& witness : checked.longest_responses) {
        found.push_back(witness->outcome.value.ns());
    }
    return found;
}

/// The listed jobs give the task the response that was worked out by hand. The search must find as much, and
/// the analysis allow for it.
void require_response_of(const TestSystem& system, std::string_view protocol, std::string_view name,
                         Time by_hand) {
    const TaskId task = system.task_named(name);
    const std::vector<sim::JobRecord> jobs = jobs_of(system, protocol);
    const sim::JobRecord& job = *std::ranges::find(jobs, task, &sim::JobRecord::task);
    CHECK(job.completion - job.release == by_hand);
    const ProtocolCheck checked = searched_afresh(system, protocol, CheckOptions::default_budget);
    CHECK_FALSE(checked.has_finding());
    CHECK(responses_found(checked).at(task.index()) >= by_hand.ns());
    CHECK(response_bounds(checked).at(task.index()) >= by_hand.ns());
}

std::string periodic_jobs(std::string_view task, int period, int count) {
    std::string jobs;
    for (int job = 0; job < count; ++job) {
        jobs += "  - {task: " + std::string{task} + ", release: " + std::to_string(job * period) + "}\n";
    }
    return jobs;
}

} // namespace

TEST_CASE("jitter counts in a job's own response and in its interference", "[experiments]") {
    // b: 3 + 2 ceil((w + 3) / 5) settles at 7.
    const ProtocolCheck checked = searched_afresh(on_one_processor(R"(tasks:
  - {name: a, period: 5000, jitter: 3000, wcet: 2000}
  - {name: b, period: 60000, deadline: 6000, wcet: 3000})"),
                                                  "none");
    CHECK(response_bounds(checked) == Numbers{5000, 7000});
    CHECK(responses_found(checked) == Numbers{5000, 7000});
    CHECK(checked.bounds.front().outcome == CheckOutcome::Unschedulable);
}

TEST_CASE("a non-preemptive task's second job can be its worst, as on a CAN bus", "[experiments]") {
    // a 0-1, b 1-2, c 2-3, a 3-4, b 4-5, a 5-6, and c's job of 3.5 from 6 to 7. A blocker is a nanosecond
    // ahead.
    const ProtocolCheck checked = searched_afresh(on_one_processor(R"(tasks:
  - {name: a, period: 2500, wcet: 1000, preemptive: false}
  - {name: b, period: 3500, wcet: 1000, preemptive: false}
  - {name: c, period: 3500, wcet: 1000, preemptive: false})"),
                                                  "none");
    CHECK(response_bounds(checked) == Numbers{1999, 2999, 3500});
    CHECK(responses_found(checked) == Numbers{1999, 2999, 3500});
}

TEST_CASE("cooperative tasks give way to each other at a yield, and to an interrupt at once",
          "[experiments]") {
    const TestSystem system = on_one_processor(R"(tasks:
  - {name: interrupt, period: 10000, wcet: 100}
  - {name: high, period: 10000, preemptive: cooperative, body: [{run: 200}]}
  - {name: low, period: 10000, preemptive: cooperative, body: [{run: 500}, yield, {run: 300}]}
jobs: [{task: low, release: 0}, {task: high, release: 50}, {task: interrupt, release: 100}])");
    CHECK(each(jobs_of(system, "none"), &sim::JobRecord::completion) == Numbers{200, 800, 1100});
    const ProtocolCheck checked = searched_afresh(system, "none");
    CHECK(response_bounds(checked) == Numbers{100, 799, 1100});
    CHECK(responses_found(checked) == Numbers{100, 799, 1100});
}

TEST_CASE("in order of arrival, a task waits for its peers, and file order says so", "[experiments]") {
    TestSystem system = on_one_processor(R"(tasks:
  - {name: A, period: 10000, priority: 1, deadline: 3000, wcet: 2000}
  - {name: B, period: 10000, priority: 1, wcet: 5000})");
    const analysis::Verdict in_file_order = best_of(system, "none", {.test = "", .compares_ties = true});
    CHECK(in_file_order.schedulable);
    REQUIRE(in_file_order.blocking.notes().size() == 1);
    CHECK_THAT(in_file_order.blocking.notes().front(), mentions("not shown schedulable (--ties fifo)"));

    system.ties = Ties::Fifo;
    const ProtocolCheck checked = searched_afresh(system, "none");
    CHECK(response_bounds(checked) == Numbers{7000, 7000});
    CHECK(responses_found(checked) == Numbers{6999, 7000});
}

TEST_CASE("a background task only blocks, and a task that runs once interferes once", "[experiments]") {
    const std::string protocol = GENERATE("pip", "pcp", "srp", "mpcp", "fmlp-plus", "fifo-spin", "omip");
    const ProtocolCheck checked = searched_afresh(on_one_processor(R"(tasks:
  - {name: log, background: true, wcet: 90000, requests: [{resource: r, length: 400}]}
  - {name: start, once: true, wcet: 3000}
  - {name: loop, period: 10000, wcet: 1000, requests: [{resource: r, length: 100}]})"),
                                                  protocol);
    CAPTURE(protocol);
    CHECK(response_bounds(checked).front() == never.ns());
    CHECK(response_bounds(checked).back() == 4400);
    CHECK(responses_found(checked).back() == 4399);
    CHECK(checked.bounds.front().outcome == CheckOutcome::Schedulable);
}

TEST_CASE("a context switch and a release stall the processor", "[experiments]") {
    // low: its release to 1, its switch to 11, and 89 of its work. high: from 100 to 111, and its work to
    // 161. low: a switch to 171, and the other 111.
    const TestSystem system =
        system_from(R"(platform: {processors: 1, overheads: {context_switch: 10, release: 1, migration: 500}}
scheduler: fp
tasks: [{name: high, period: 1000, wcet: 50}, {name: low, period: 1000, wcet: 200}]
jobs: [{task: low, release: 0}, {task: high, release: 100}])");
    CHECK(each(jobs_of(system, "none"), &sim::JobRecord::completion) == Numbers{161, 282});
    require_response_of(system, "none", "low", Time{282});
}

TEST_CASE("a job that goes on elsewhere pays for its migration", "[experiments]") {
    // c runs 0-10 beside a, and takes over a's processor at 30: 7 for the migration, and the other 90.
    const TestSystem system = system_from(R"(platform: {processors: 2, overheads: {migration: 7}}
scheduler: fp
tasks: [{name: a, period: 1000, wcet: 30}, {name: b, period: 1000, wcet: 500}, {name: c, period: 1000, wcet: 100}]
jobs: [{task: a, release: 0}, {task: c, release: 0}, {task: b, release: 10}])");
    require_response_of(system, "none", "c", Time{127});
}

TEST_CASE("opposite lock orders are safe under ceilings and group locks, and a deadlock otherwise",
          "[experiments]") {
    const TestSystem system = on_one_processor(R"(tasks:
  - {name: H, period: 50000, body: [{lock: a}, {run: 1000}, {lock: b}, {run: 1000}, {unlock: b}, {unlock: a}]}
  - {name: L, period: 100000, body: [{lock: b}, {run: 2000}, {lock: a}, {run: 2000}, {unlock: a}, {unlock: b}]})");
    for (const std::string_view protocol : {"pcp", "srp", "msrp", "fifo-spin", "omip", "gipp", "rnlp-spin"}) {
        CAPTURE(protocol);
        const ProtocolCheck checked = searched_afresh(system, protocol);
        CHECK(checked.bounds.front().outcome == CheckOutcome::Schedulable);
        CHECK(checked.bounds.front().analysis.verdict.blocking.total(TaskId{0}) == Time{4000});
    }
    const ProtocolCheck checked = searched_afresh(system, "pip");
    REQUIRE(checked.deadlocks());
    CHECK(checked.bounds.front().outcome == CheckOutcome::Unschedulable);
    CHECK(checked.bounds.front().analysis.verdict.blocking_bound(TaskId{0}) == never);
    CHECK(simulate(prepare(system, find_protocol("pip")), {checked.broken->jobs}).run.stuck == 2);
}

TEST_CASE("under EDF, jitter lets lower jobs stack their ceilings", "[experiments]") {
    // Both come after W's release, and have later deadlines. L1's level is above the ceiling of r.
    const std::string protocol = GENERATE("srp", "msrp");
    require_response_of(system_from(R"(platform: {processors: 1}
tasks:
  - {name: W, period: 1000, deadline: 105, jitter: 90, body: [{lock: r}, {run: 1}, {unlock: r}]}
  - {name: L2, period: 1000, body: [{lock: r}, {run: 10}, {unlock: r}]}
  - {name: L1, period: 1000, deadline: 50, body: [{lock: s}, {run: 10}, {unlock: s}]}
jobs: [{task: W, release: 0, delay: 90}, {task: L2, release: 88}, {task: L1, release: 89}])"),
                        protocol, "W", Time{109});
}

TEST_CASE("a stalled job is under way before it has run", "[experiments]") {
    // L's release takes until 20 and H's until 40. L ends at 41.
    const TestSystem system = system_from(R"(platform: {processors: 1, overheads: {release: 20}}
scheduler: fp
tasks: [{name: H, period: 1000, wcet: 5}, {name: L, period: 1000, wcet: 1, preemptive: false}]
jobs: [{task: L, release: 0}, {task: H, release: 1}])");
    CHECK(jobs_of(system, "none").front().pi_oblivious == Time{40});
    CHECK(best_of(system, "none").blocking.total(TaskId{0}) >= Time{40});
}

// The next five follow the misconceptions that Chen et al. review in "Many suspensions, many problems".

TEST_CASE("a higher task's suspension brings two of its jobs back to back", "[experiments]") {
    // Ignoring the suspension gives 9. a runs 6-10 and 10-14, and b to 19.
    require_response_of(on_one_processor(R"(tasks:
  - {name: a, period: 10000, body: [{suspend: 6000}, {run: 4000}]}
  - {name: b, period: 100000, wcet: 5000}
jobs: [{task: a, release: 0}, {task: a, release: 10000, suspensions: [0]}, {task: b, release: 6000}])"),
                        "none", "b", Time{13'000});
}

TEST_CASE("a suspension makes more jitter than its own length", "[experiments]") {
    // A jitter of 5 for b gives c 12. But b suspends only while a is idle, so it has all its work left at 10.
    // Its two jobs and a's then fill the processor until 31.
    const TestSystem system = on_one_processor(R"(tasks:
  - {name: a, period: 2000, wcet: 1000}
  - {name: b, period: 20000, wcet: 5000, suspension: 5000}
  - {name: c, period: 100000, wcet: 1000}
jobs:
  - {task: b, release: 0, suspensions: [&nap {after: 0, length: 1000}, *nap, *nap, *nap, *nap]}
  - {task: b, release: 20000, suspensions: [{after: 0, length: 0}]}
  - {task: c, release: 10000}
)" + periodic_jobs("a", 2000, 17));
    require_response_of(system, "none", "c", Time{22'000});
    CHECK(best_of(system, "none").response_bounds.back() == Time{22'000});
}

TEST_CASE("a task that suspends has its worst case without a synchronous release", "[experiments]") {
    // Releasing all with c gives 9. Here b comes when c resumes at 4, and a preempts c once more at 8.
    require_response_of(on_one_processor(R"(tasks:
  - {name: a, period: 4000, wcet: 1000}
  - {name: b, period: 50000, wcet: 1000}
  - {name: c, period: 100000, body: [{run: 1000}, {suspend: 2000}, {run: 3000}]}
jobs:
  - {task: b, release: 4000}
  - {task: c, release: 0}
)" + periodic_jobs("a", 4000, 3)),
                        "none", "c", Time{10'000});
}

TEST_CASE("each resumption can be blocked anew", "[experiments]") {
    // Blocking once gives 6. L enters each of its sections a nanosecond before H needs the resource.
    const std::string protocol =
        GENERATE("pip", "pcp", "srp", "msrp", "mrsp", "mpcp", "fmlp-plus", "fifo-spin", "omip", "gipp");
    CAPTURE(protocol);
    require_response_of(on_one_processor(R"(tasks:
  - name: H
    period: 100000
    body: [{lock: r}, {run: 1000}, {unlock: r}, {suspend: 1000}, {lock: r}, {run: 1000}, {unlock: r}]
  - name: L
    period: 100000
    body: [{lock: r}, {run: 3000}, {unlock: r}, {run: 999}, {lock: r}, {run: 3000}, {unlock: r}]
jobs: [{task: L, release: 0}, {task: H, release: 1}])"),
                        protocol, "H", Time{8998});
}

TEST_CASE("a wait for a remote lock makes more jitter than its own length", "[experiments]") {
    // A jitter of 4 for b gives c 9. But b waits from 2 to 6, and its two jobs and a's then run until 20.
    require_response_of(system_from(R"(platform: {processors: 2, cluster_size: 1}
scheduler: fp
tasks:
  - {name: remote, cluster: 1, period: 100000, body: [{lock: r}, {run: 4000}, {unlock: r}]}
  - {name: a, cluster: 0, period: 6000, wcet: 2000}
  - {name: b, cluster: 0, period: 13000, body: [{lock: r}, {run: 10}, {unlock: r}, {run: 3990}]}
  - {name: c, cluster: 0, period: 100000, wcet: 1000}
jobs:
  - {task: remote, release: 2000}
  - {task: b, release: 0}
  - {task: b, release: 13000}
  - {task: c, release: 6000}
)" + periodic_jobs("a", 6000, 4)),
                        "mpcp", "c", Time{15'000});
}

TEST_CASE("a named bound or test refuses each feature that it would ignore, by name", "[experiments]") {
    const auto [keys, feature] = GENERATE(table<std::string, std::string>(
        {{"period: 100, jitter: 1", "release jitter"},
         {"once: true", "tasks that run once"},
         {"background: true", "background tasks"},
         {"period: 100, suspension: 1", "self-suspension"},
         {"period: 100, preemptive: false", "non-preemptive or cooperative tasks"}}));
    const TestSystem system =
        on_one_processor("tasks:\n  - {period: 50, wcet: 2, requests: [{resource: r, length: 1}]}\n"
                         "  - {wcet: 3, requests: [{resource: r, length: 1}], " +
                         keys + "}");
    for (const Protocol& protocol : catalog()) {
        for (const analysis::Bound& bound : protocol.bounds) {
            if (!bound.is_best() && unmet_precondition(protocol, system).empty()) {
                CHECK_THROWS_WITH(bounds_of(system, protocol.name, bound.name),
                                  mentions("cannot take " + feature));
            }
        }
    }
    CHECK_THROWS_WITH(best_of(system, "pcp", {.test = "rta"}), mentions("cannot take " + feature));
}

TEST_CASE("the default analysis takes every feature under the usual protocols", "[experiments]") {
    for (const std::string_view name :
         {"none", "pip", "pcp", "srp", "msrp", "mrsp", "mpcp", "fmlp-plus", "fifo-spin", "omip", "gipp"}) {
        const Protocol& protocol = find_protocol(name);
        CHECK(protocol.takes(protocol.default_bound()).with({ModelFeature::SuspensionInSections}) ==
              ModelFeatures::all());
    }
}

TEST_CASE("with all features mixed, no monitor trips under any protocol", "[experiments]") {
    for (const Protocol& protocol : catalog()) {
        Random random{173};
        for (int round = 0; round < affordable(60); ++round) {
            TestSystem system =
                system_for(protocol,
                           {.arrangement = round % 3 == 0 ? Arrangement::Mixed : Arrangement::Identical,
                            .features = ModelFeatures::all()},
                           random);
            system.jobs = stress_jobs(system, 3, random);
            INFO(protocol.name << "\n" << system_yaml(system));
            if (!protocol.knowledge(instance_of(system)).may_deadlock) {
                REQUIRE(jobs_of(system, protocol.name).size() == system.jobs->size());
            }
        }
    }
}

TEST_CASE(
    "with all features that it takes, the default analysis survives the search, whose witnesses are legal",
    "[experiments]") {
    for (const Protocol& protocol : catalog()) {
        Random random{174};
        const StressLimits limits{.most_processors = 3,
                                  .most_tasks = 5,
                                  .longest_run = Time{100},
                                  .features = protocol.takes(protocol.default_bound())};
        for (int round = 0; round < affordable(8); ++round) {
            const TestSystem system = system_for(protocol, limits, random);
            INFO(protocol.name << "\n" << system_yaml(system));
            const ProtocolCheck checked = searched_afresh(system, protocol.name, 60);
            REQUIRE_FALSE(checked.bounds.front().is_contradicted());
            REQUIRE((!checked.broken || protocol.knowledge(instance_of(system)).may_deadlock));
            for (const auto& witness : checked.longest_responses) {
                for (const ListedJob& job : witness ? witness->jobs : std::vector<ListedJob>{}) {
                    REQUIRE_NOTHROW(require_legal_job(system.tasks[job.task], job));
                }
                REQUIRE((!witness || first_early_job(system, witness->jobs) == nullptr));
            }
        }
    }
}
