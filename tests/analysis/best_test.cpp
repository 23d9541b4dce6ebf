#include "tests/support/support.hpp"

#include <fstream>
#include <map>
#include <nlohmann/json.hpp>

using namespace rtlock;
using analysis::Premise;
using analysis::Responses;
using analysis::Verdict;

namespace {

std::int64_t microseconds_blocked(const std::string& file, std::string_view protocol, std::string_view task) {
    const TestSystem system = system_in("tests/cases/loose/" + file + ".yaml");
    return best_of(system, protocol).blocking.total(system.task_named(task)) / Time{1000};
}

void check_no_worse(const System& system, const Verdict& best, const BoundResult& named) {
    INFO(named.bound->name << " with " << named.test->name);
    const Verdict& other = named.verdict;
    CHECK((best.schedulable || !other.schedulable || named.test->allows_misses()));
    for (const TaskId task : system.tasks.ids()) {
        CAPTURE(task.index());
        const bool holds = other.schedulable || other.premises[task] == Premise::None;
        CHECK((!holds || best.blocking.total(task) <= other.blocking.total(task)));
        CHECK(best.response_bounds[task] <= other.response_bounds[task]);
    }
}

void compare_with_named_bounds(const Protocol& protocol, const TestSystem& system) {
    INFO(protocol.name << "\n" << system_yaml(system));
    const Prepared prepared = prepare(system, protocol);
    const Verdict best = best_of(system, protocol.name);
    CHECK((best.schedulable || !passed(quick_result(prepared, protocol.default_bound()))));
    for (const analysis::Bound* bound : protocol.knowledge(*prepared.instance).job_bounds) {
        const Choice choice{prepared, {bound}};
        for (const analysis::SchedulabilityTest& test : analysis::schedulability_tests()) {
            if (test.unmet_precondition(system, protocol.assurances(*bound)).empty()) {
                for (const Responses responses : {Responses::Deadline, Responses::Iterate}) {
                    check_no_worse(system, best,
                                   analyze({&choice, 1}, {std::string{test.name}, responses}).front());
                }
            }
        }
    }
}

void compare_on_random_systems(int systems, Random random) {
    for (int index = 0; index < systems; ++index) {
        const Protocol& protocol = catalog()[static_cast<std::size_t>(index) % catalog().size()];
        const StressLimits limits{.most_processors = 4,
                                  .longest_run = Time{100},
                                  .roominess = random.one_in(2) ? 2.0 : 5.0,
                                  .arrangement =
                                      random.one_in(6) ? Arrangement::Mixed : Arrangement::Identical};
        compare_with_named_bounds(protocol, system_for(protocol, limits, random));
    }
}

} // namespace

TEST_CASE("the default reaches the worst cases that named bounds pass", "[analysis]") {
    // The worst cases are those of every schedule on a grid. That of pip is worked by hand.
    CHECK(microseconds_blocked("higher-local", "omip", "J") == 100);
    CHECK(microseconds_blocked("higher-local", "gipp", "J") == 100);
    CHECK(microseconds_blocked("top-task", "omlp-global", "J") == 200);
    CHECK(microseconds_blocked("top-task", "omip", "J") == 200);
    CHECK(microseconds_blocked("no-displacement", "fifo-spin", "J") == 100);
    CHECK(microseconds_blocked("no-displacement", "omlp-clustered", "J") == 100);
    CHECK(microseconds_blocked("span-twice", "fifo-spin", "J") == 200);
    CHECK(microseconds_blocked("span-twice", "omlp-clustered", "J") == 200);
    CHECK(microseconds_blocked("gipp-parallel", "gipp", "J") == 300);
    CHECK(microseconds_blocked("gipp-parallel", "rnlp-spin", "J") == 300);
    CHECK(microseconds_blocked("gipp-parallel-preempted", "gipp", "J") == 400);
    CHECK(microseconds_blocked("pip-pessimistic", "pip", "H") == 10'000);
}

TEST_CASE("under EDF, a neighbour with a much earlier deadline cannot be the lower priority", "[analysis]") {
    // J is done within 4 ms, and any job of H that is released by then is due before J. So J waits only for
    // X.
    TestSystem system = system_in("tests/cases/loose/higher-local.yaml");
    system.scheduler = Scheduler::Edf;
    system.tasks[system.task_named("J")].deadline = Time{5'000'000};
    CHECK(best_of(system, "omip").blocking.total(system.task_named("J")) == Time{100'000});
}

TEST_CASE("on one processor under EDF, only an agent blocks the task with the longest deadline",
          "[analysis]") {
    const TestSystem system = system_from(R"(
        platform: {processors: 1}
        tasks:
          - {name: Short, period: 100, wcet: 10, requests: [{resource: a, length: 10}]}
          - {name: Long, period: 1000, wcet: 20, requests: [{resource: a, length: 20}]})");
    for (const std::string_view protocol : {"omip", "gipp", "ckip", "fmlp-plus", "spfp", "dflp"}) {
        CAPTURE(protocol);
        const Verdict verdict = best_of(system, protocol);
        CHECK(verdict.blocking.total(TaskId{0}) == Time{20});
        // Short is suspended while its agent runs, which is s-aware blocking of Long.
        CHECK(verdict.blocking.total(TaskId{1}) == (protocol == "dflp" ? Time{10} : zero_time));
    }
}

TEST_CASE("a lower neighbour asks again only while a job waits for another processor", "[analysis]") {
    const std::string neighbours = R"(
        platform: {processors: 2, cluster_size: 1}
        scheduler: fp
        tasks:
          - {name: H, cluster: 0, period: 1000, wcet: 4, requests: [{resource: a, count: 2, length: 1}]}
          - {name: L, cluster: 0, period: 9000, wcet: 30, requests: [{resource: a, count: 2, length: 10}]}
)";
    CHECK(best_of(system_from(neighbours), "omip").blocking.total(TaskId{0}) == Time{10});
    // H can meet both sections of X, and lets L run meanwhile.
    const std::string remote = R"(
          - {name: X, cluster: 1, period: 9000, wcet: 9, requests: [{resource: a, count: 2, length: 3}]})";
    CHECK(best_of(system_from(neighbours + remote), "omip").blocking.total(TaskId{0}) == 2 * Time{10 + 3});
}

TEST_CASE("a task whose semaphores are used only on its processor has no jitter", "[analysis]") {
    // H is blocked for up to 10, but L runs meanwhile. So one job of H preempts L.
    const TestSystem system = system_from(R"(
        platform: {processors: 1}
        scheduler: fp
        tasks:
          - {name: H, period: 20, wcet: 10, requests: [{resource: a, length: 10}]}
          - {name: L, period: 30, wcet: 10, requests: [{resource: a, length: 10}]})");
    for (const std::string_view protocol : {"fmlp-plus", "spfp"}) {
        CAPTURE(protocol);
        CHECK(best_of(system, protocol).response_bounds.at(1) == Time{20});
    }
}

TEST_CASE("a neighbour's higher job and its lower one are not both ahead of one request", "[analysis]") {
    // J can meet one higher job of X, and then lower ones. It finds Y and Z in the FIFO queue, and X passes
    // it.
    const TestSystem system = system_from(R"(
        platform: {processors: 2, cluster_size: 2}
        tasks:
          - {name: J, period: 1000, wcet: 600, requests: [{resource: a, length: 1}]}
          - {name: X, period: 500, deadline: 800, wcet: 101, requests: [{resource: a, length: 100}]}
          - {name: Y, period: 100000, wcet: 6, requests: [{resource: a, length: 5}]}
          - {name: Z, period: 100000, wcet: 5, requests: [{resource: a, length: 4}]})");
    CHECK(best_of(system, "omlp-global").blocking.total(TaskId{0}) == Time{5 + 4 + 100});
}

TEST_CASE("a section is charged once across the waits of a job and of those that preempt it", "[analysis]") {
    // L runs 100 and three jobs of H run 10 each. X has one section of 20 for all four requests.
    const TestSystem system = system_from(R"(
        platform: {processors: 2, cluster_size: 1}
        scheduler: fp
        tasks:
          - {name: H, cluster: 0, period: 50, wcet: 10, requests: [{resource: a, length: 1}]}
          - {name: L, cluster: 0, period: 1000, wcet: 100, requests: [{resource: a, length: 1}]}
          - {name: X, cluster: 1, period: 1000, wcet: 20, requests: [{resource: a, length: 20}]})");
    for (const std::string_view protocol :
         {"fifo-spin", "msrp", "mrsp", "phase-fair", "replica-ticket", "cglp", "rnlp-dgl", "omlp-clustered",
          "omlp-partitioned", "omip", "gipp"}) {
        CAPTURE(protocol);
        const Verdict verdict = best_of(system, protocol, {.test = "", .explained = TaskId{1}});
        CHECK(verdict.response_bounds.at(1) == Time{150});
        const analysis::ResponseParts& parts = verdict.explained_response;
        REQUIRE(parts.work.size() == 2);
        CHECK(parts.work.front().jobs == 3);
        CHECK(parts.work.back().total == Time{100});
        CHECK(parts.blocking.at(0).term.total() == Time{20});
    }
}

TEST_CASE("the default goes on past a missed deadline, and past an overload", "[analysis]") {
    // B: 30 + 2 x 40, and a section of X. C and D overload their processor.
    const TestSystem system = system_from(R"(
        platform: {processors: 2, cluster_size: 1}
        scheduler: fp
        tasks:
          - {name: A, cluster: 0, period: 70, wcet: 40}
          - {name: B, cluster: 0, period: 200, deadline: 100, wcet: 30, requests: [{resource: a, length: 2}]}
          - {name: C, cluster: 1, period: 10, wcet: 6}
          - {name: X, cluster: 1, period: 10, wcet: 6, requests: [{resource: a, length: 5}]})");
    const Verdict verdict = best_of(system, "fifo-spin");
    CHECK(verdict.response_bounds == PerTask<Time>{Time{47}, Time{115}, Time{13}, never});
    CHECK_FALSE(verdict.schedulable);
    CHECK(verdict.blocking.total(TaskId{3}) == Time{2});
    CHECK(verdict.premises.back() == Premise::None);
}

TEST_CASE("under pip, a higher priority can push a holder on to a second resource of a job", "[analysis]") {
    // J waits 99 for a. H then makes L go on until it lets q go, by when L holds b. J waits 100 for that.
    TestSystem system = system_from(R"(
        platform: {processors: 1}
        scheduler: fp
        tasks:
          - {name: H, period: 10000, deadline: 500, body: [{lock: q}, {run: 1}, {unlock: q}]}
          - {name: J, period: 10000, deadline: 1000, body: [{lock: a}, {run: 5}, {unlock: a}, {lock: b}, {run: 1}, {unlock: b}]}
          - name: L
            period: 10000
            body: [{lock: q}, {lock: a}, {run: 100}, {unlock: a}, {run: 1}, {lock: b}, {unlock: q}, {run: 100}, {unlock: b}]
        jobs: [{task: L, release: 0}, {task: J, release: 1}, {task: H, release: 102}])");
    system.scheduler = GENERATE(Scheduler::FixedPriority, Scheduler::Edf);
    const auto jobs = jobs_of(system, "pip");
    REQUIRE(std::ranges::find(jobs, TaskId{1}, &sim::JobRecord::task)->pi_oblivious == Time{199});
    CHECK(best_of(system, "pip").blocking.total(TaskId{1}) >= Time{199});
}

TEST_CASE("a backlog of millions of jobs is a miss, and not an open question", "[analysis]") {
    const Verdict verdict = best_of(system_from(R"(
        platform: {processors: 1}
        scheduler: fp
        tasks: [{name: long, period: 1000s, wcet: 200s}, {name: short, period: 10us, wcet: 100}])"),
                                    "none");
    CHECK(verdict.result == analysis::TestResult::Failed);
}

TEST_CASE("a rival that is done long before a window takes nothing from the others' work", "[analysis]") {
    // j and p run first, so q takes 60. Blocking is longer than x's period, and its deadline is far off.
    const TestSystem system = system_from(R"(
        platform: {processors: 2}
        scheduler: edf
        tasks:
          - {name: x, period: 10, deadline: 1000, body: [{lock: a}, {run: 1}, {unlock: a}]}
          - {name: low, period: 10000, body: [{lock: a}, {run: 20}, {unlock: a}]}
          - {name: j, period: 100, deadline: 40, wcet: 30}
          - {name: p, period: 100, deadline: 40, wcet: 30}
          - {name: q, period: 100, deadline: 40, wcet: 30})");
    for (const std::string_view protocol : {"omip", "omlp-global", "gipp", "ckip"}) {
        CAPTURE(protocol);
        CHECK(best_of(system, protocol).response_bounds.back() >= Time{60});
    }
}

TEST_CASE("fifo-spin and msrp agree where no resource is local", "[analysis]") {
    Random random{156};
    for (int compared = 0; compared < affordable(200);) {
        const TestSystem system = system_for(find_protocol("msrp"), {.longest_run = Time{100}}, random);
        const PerResource<ClusterId> processors = local_to(system);
        if (std::ranges::count(processors, ClusterId{}) == std::ssize(processors)) {
            INFO(system_yaml(system));
            REQUIRE(best_of(system, "fifo-spin").response_bounds == best_of(system, "msrp").response_bounds);
            ++compared;
        }
    }
}

TEST_CASE("the default accepts every set that SchedCAT's LP analyses accept, and more", "[analysis]") {
    const std::string file = GENERATE("schedcat-lp.jsonl", "schedcat-lp-edf.jsonl");
    std::ifstream lines{source_path("tests/reference/" + file)};
    int theirs = 0;
    int ours = 0;
    for (std::string line; std::getline(lines, line);) {
        const nlohmann::json row = nlohmann::json::parse(line);
        const System system = parse_system(row.at("system").dump(), file).system;
        for (const auto& [protocol, expected] : row.at("schedcat").items()) {
            const Protocol& entry = find_protocol(protocol);
            const bool accepted = passed(quick_result(prepare(system, entry), entry.default_bound()));
            INFO(protocol << " on " << line);
            CHECK((accepted || !expected.at("schedulable").get<bool>()));
            theirs += expected.at("schedulable").get<bool>() ? 1 : 0;
            ours += accepted ? 1 : 0;
        }
    }
    CHECK(ours > theirs);
}

TEST_CASE("the default is no worse than any named bound or test that holds", "[analysis]") {
    compare_on_random_systems(affordable(1000), Random{157});
}

TEST_CASE("the default is no worse on 10,000 systems", "[.soak][no-worse]") {
    compare_on_random_systems(10'000, Random{158});
}
