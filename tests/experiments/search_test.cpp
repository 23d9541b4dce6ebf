#include "analysis/bounds/fifo.hpp"
#include "experiments/check.hpp"
#include "experiments/loading.hpp"
#include "tests/support/paper_examples.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <set>
#include <tuple>

using namespace rtlock;

namespace {

ProtocolCheck searched(const TestSystem& system, std::string_view protocol, std::string_view bound = "",
                       const CheckOptions& options = {.threads = 2}) {
    return check(select_protocols(system, protocol, bound).choices, system.trace(), options).at(0);
}

/// Without its jobs, with all times scaled, lead-in runs, bystanders, and its tasks in another order.
TestSystem disguised(const std::string& counterexample, std::int64_t scale, int bystanders, Random& random) {
    TestSystem system = system_in("configs/counterexamples/" + counterexample);
    system.jobs.reset();
    for (Task& task : system.tasks) {
        task.deadline = task.period = 10 * scale * task.period;
        std::vector<Section> sections = sections_of(task);
        std::ranges::reverse(sections);
        std::vector<Step> steps = task.body.steps();
        for (const Section& section : sections) {
            steps.insert(steps.begin() + section.first_step, Step::run(Time{random.between(3, 40)}));
        }
        for (Step& step : steps) {
            step = step.is_run() ? Step::run(scale * step.execution()) : step;
        }
        task.body = steps;
    }
    system.resources.push_back({"elsewhere"});
    const Claim unrelated{ResourceId{system.resources.size() - 1}};
    for (int index = 0; index < bystanders; ++index) {
        Task& task = system.tasks.emplace_back(system.tasks.front());
        task.name = fmt::format("bystander{}", index);
        task.cluster = ClusterId{random.below(system.platform.clusters())};
        task.priority = random.between(-5, 10);
        task.body = {Step::run(Time{scale * 20}), Step::lock({unrelated}), Step::run(Time{scale * 5}),
                     Step::unlock({unrelated})};
    }
    if (scale > 1) {
        random.shuffle(system.tasks);
    }
    return system;
}

void expect_within_one_percent(const TaskCheck& task, std::int64_t worst_case) {
    CHECK(task.observed().ns() * 100 >= worst_case * 99);
    CHECK(task.observed().ns() <= worst_case);
}

/// A catalog entry whose one bound is weakened on purpose.
bool is_caught(const TestSystem& system, std::string_view name,
               void (*weakened)(const analysis::AnalysisContext&, analysis::BlockingTerms&)) {
    Protocol protocol = find_protocol(name);
    protocol.bounds = {protocol.main_bound()};
    protocol.bounds.front().compute = weakened;

    return check(with_first_bound(system, protocol), {}, {.threads = 2}).at(0).has_finding();
}

/// The protocol's default bound, less the terms that `Drop` picks among those of each task.
template <std::size_t Index, std::int64_t (*Drop)(const analysis::BlockingTerms::Entry&, bool first)>
void weakened(const analysis::AnalysisContext& context, analysis::BlockingTerms& blocking) {
    for (const TaskId task : context.tasks()) {
        analysis::BlockingTerms sound{context.sections.size(), task};
        find_protocol(
            std::array{"fifo-spin", "omip", "gipp", "omlp-clustered", "cglp", "replica-ticket"}[Index])
            .main_bound()
            .compute(context, sound);
        for (const analysis::BlockingTerms::Entry& entry : sound.explanation()) {
            blocking.charge(task, entry.cause,
                            {entry.term.section,
                             entry.term.count - Drop(entry, &entry == sound.explanation().data()),
                             entry.term.length});
        }
    }
}

std::int64_t one_request(const analysis::BlockingTerms::Entry& /*entry*/, bool first) {
    return first ? 1 : 0;
}

std::int64_t release_blocking(const analysis::BlockingTerms::Entry& entry, bool /*first*/) {
    return entry.cause == analysis::Cause::NonPreemptive || entry.cause == analysis::Cause::Donation
               ? entry.term.count
               : 0;
}

std::int64_t nothing(const analysis::BlockingTerms::Entry& /*entry*/, bool /*first*/) {
    return 0;
}

} // namespace

TEST_CASE("the search finds both counterexamples unaided, in disguise too", "[experiments]") {
    Random random{19};
    for (const auto& [scale, bystanders] :
         std::vector<std::pair<std::int64_t, int>>{{1, 0}, {1000, 0}, {7, 3}, {1000, 5}, {1'000'000, 8}}) {
        CAPTURE(scale, bystanders);
        for (const auto& [file, protocol, bound, figure] :
             {std::tuple{"gipp-lp-published.yaml", "gipp", "lp-published", 101},
              std::tuple{"omip-lp-schedcat.yaml", "omip", "lp-schedcat", 198}}) {
            const TestSystem system = disguised(file, scale, bystanders, random);
            const TaskCheck result =
                searched(system, protocol, bound).bounds.at(0).tasks[system.task_named("T3")];
            INFO(system_yaml(system));
            CHECK(result.tightness == Tightness::Exceeded);
            CHECK(result.observed() >= Time{scale * figure - 3});
            // A bystander stays in the witness only if it makes the blocking longer still.
            CHECK((result.witness->jobs.size() <= 4 || result.observed() > Time{scale * figure}));
        }
    }
}

TEST_CASE("the search reaches the bounds that are known to be tight", "[experiments]") {
    const std::int64_t m = GENERATE(2, 4, 16);
    CAPTURE(m);
    const CheckOptions options{.budget = 2000, .threads = 2};
    std::string fifo = fmt::format("platform: {{processors: {}, cluster_size: 1}}\ntasks:\n", m);
    std::string seq = fmt::format("platform: {{processors: {}}}\ntasks:\n", m);
    std::int64_t lengths = 0;
    for (std::int64_t index = 0; index < m; ++index) {
        lengths += 1000 + 100 * index;
        fifo +=
            fmt::format("- {{period: 1s, wcet: 1ms, requests: [{{resource: a, length: {}, count: 3}}]}}\n",
                        1000 + 100 * index);
        seq += fmt::format("- {{period: {}, wcet: 1000, requests: [{{resource: a, length: 1000}}]}}\n",
                           2000 * m);
    }
    const ProtocolCheck spinning = searched(system_from(fifo), "fifo-spin", "", options);
    for (std::int64_t index = 0; index < m; ++index) {
        expect_within_one_percent(spinning.bounds.at(0).tasks.at(static_cast<std::size_t>(index)),
                                  3 * (lengths - 1000 - 100 * index));
    }
    for (const char* protocol : {"omlp-global", "gipp"}) {
        expect_within_one_percent(
            searched(system_from(seq), protocol, "", options).bounds.at(0).tasks.front(), (m - 1) * 1000);
    }
}

TEST_CASE("the search reaches the CGLP's Theorem 2", "[experiments]") {
    // k groups of two requests on 2k processors. The other request of its group is what costs the k-th phase.
    const std::int64_t k = GENERATE(2, 4, 8);
    std::vector<std::pair<std::string, int>> list;
    while (std::ssize(list) < 2 * k) {
        list.emplace_back(fmt::format("r{}", list.size()), 1000);
    }
    TestSystem system = cglp_paper::requests(list);
    for (const TaskId task : system.tasks.ids()) {
        system.tasks[task].period = system.tasks[task].deadline = Time{1'000'000};
        system.options.cglp_groups.resize(static_cast<std::size_t>(k));
        system.options.cglp_groups[task.index() / 2].push_back({task, 0});
    }
    const ProtocolCheck result = searched(system, "cglp", "theorem2", {.budget = 2000, .threads = 2});
    for (const TaskCheck& task : result.bounds.at(0).tasks) {
        expect_within_one_percent(task, k * 1000);
    }
}

TEST_CASE("a short search puts a job in the way of a late request, and of a release", "[experiments]") {
    // J runs 100, spins for X's 100 and holds the lock for 100.
    const TestSystem spinning = system_from(R"(
        platform: {processors: 2, cluster_size: 1}
        tasks:
          - {name: J, cluster: 0, period: 1000, body: [{run: 100}, {lock: a}, {run: 100}, {unlock: a}]}
          - {name: X, cluster: 1, period: 1000, body: [{lock: a}, {run: 100}, {unlock: a}]})");
    CHECK(searched(spinning, "fifo-spin", "", {.budget = 100}).longest_responses[TaskId{0}]->outcome.value >=
          Time{299});

    // Only the inner section of L has a ceiling that reaches H.
    const TestSystem nested = system_from(R"(
        platform: {processors: 1}
        scheduler: fp
        tasks:
          - {name: H, period: 1000, body: [{lock: b}, {run: 100}, {unlock: b}]}
          - {name: L, period: 2000,
             body: [{lock: a}, {run: 100}, {lock: b}, {run: 100}, {unlock: b}, {unlock: a}]})");
    expect_within_one_percent(searched(nested, "srp", "", {.budget = 100}).bounds.front().tasks[TaskId{0}],
                              100);
}

TEST_CASE("bounds that are weakened on purpose are caught", "[experiments]") {
    const TestSystem system = system_from(R"(
platform: {processors: 3, cluster_size: 1}
tasks:
  - {cluster: 0, period: 10ms, wcet: 100us}
  - {cluster: 0, period: 50ms, wcet: 2ms, requests: [{resource: a, length: 40us, count: 2}]}
  - {cluster: 1, period: 40ms, wcet: 3ms, requests: [{resource: a, length: 70us, count: 2}]}
  - {cluster: 2, period: 30ms, wcet: 1ms, requests: [{resource: a, length: 20us, count: 2}]})");
    CHECK(is_caught(system, "fifo-spin", weakened<0, one_request>));
    CHECK(is_caught(system, "omip", weakened<1, one_request>));
    CHECK(is_caught(system, "gipp", weakened<2, one_request>));
    CHECK(is_caught(system, "omlp-clustered", weakened<3, one_request>));
    CHECK(is_caught(system, "cglp", weakened<4, one_request>));
    CHECK(is_caught(system, "replica-ticket", weakened<5, one_request>));
    CHECK(is_caught(system, "fifo-spin", weakened<0, release_blocking>));
    CHECK(is_caught(system, "omlp-clustered", weakened<3, release_blocking>));
    CHECK(is_caught(system, "cglp", weakened<4, release_blocking>));
    CHECK_FALSE(is_caught(system, "fifo-spin", weakened<0, nothing>));
}

TEST_CASE("a verdict of schedulable is checked against deadline misses", "[experiments]") {
    const TestSystem system =
        system_from("{platform: {processors: 1}, tasks: [{wcet: 2, deadline: 10, period: 100}, {wcet: 20, "
                    "period: 100, requests: [{resource: a, length: 20}]}]}");
    Protocol protocol = find_protocol("fifo-spin");
    protocol.bounds = find_protocol("none").bounds;

    CHECK(check(with_first_bound(system, protocol), {}, {}).at(0).bounds.at(0).verdict_refuted);
}

TEST_CASE("the exhaustive mode runs each behaviour on its grid once", "[experiments]") {
    const TestSystem system = system_from(R"(
platform: {processors: 2}
tasks:
  - {period: 30, body: [{lock: a}, {run: 20}, {unlock: a}]}
  - {period: 90, wcet: 30, requests: [{resource: a, length: 10}, {resource: b, length: 10}]})");
    const Instance instance = instance_of(system);
    const sim::Grid grid = sim::grid_for(instance, {}, {});
    CHECK(grid.step == Time{10});
    CHECK(grid.span == Time{50});
    std::set<std::string> seen;
    sim::Trials trials{instance, find_protocol("fifo-spin").locks.simulated};
    sim::enumerate(trials, grid, 0, 1, [&](const sim::JobSequence& jobs, const sim::RunSummary&) {
        REQUIRE(first_early_job(system, jobs) == nullptr);
        REQUIRE(seen.insert(system_yaml(system, {jobs})).second);
    });
    // T1 has 3 lengths, and one job at 6 times or two at 6 pairs of them. T2 has 2 orders × 4 lengths × 4
    // gaps.
    CHECK(seen.size() == (1 + 6 * 3 + 6 * 9) * (1 + 6 * 32) - (1 + 5 * 3 + 3 * 9) * (1 + 5 * 32));
    CHECK(sim::schedules_on(grid, instance) == static_cast<double>(seen.size()));

    const ProtocolCheck result =
        searched(system, "fifo-spin", "coarse", {.exhaustive = CheckOptions::Exhaustive{}});
    CHECK(result.bounds.at(0).tasks.at(1).observed() == Time{20});
    CHECK_THROWS_WITH(searched(system, "fifo-spin", "", {.exhaustive = CheckOptions::Exhaustive{one_tick}}),
                      mentions("choose a coarser --grid"));
}

TEST_CASE("a witness is shrunk to the fewest jobs and the simplest times", "[experiments]") {
    const TestSystem system = system_in("configs/demo.yaml");
    CHECK(searched(system, "fifo-spin").bounds.at(0).tasks.front().witness->jobs.size() == 3);

    // The logger asks for the flash just behind diagnostics, and the injector comes just after that.
    const Prepared prepared = prepare(system, find_protocol("fifo-spin"));
    const sim::TaskIndex index{*prepared.instance};
    const auto asking_at = [&](std::string_view name, std::size_t lock, Time time) {
        const TaskId task = system.task_named(name);
        ListedJob job = index.layouts[task].stated_job(task, time);
        index.layouts[task].swap_sections(job, 0, lock);
        job.runs.front() = zero_time;
        return job;
    };
    const sim::JobSequence jobs{{system.task_named("injector"), Time{5002}, {}, {}},
                                asking_at("logger", 1, Time{5001}),
                                asking_at("fusion", 0, Time{17}),
                                asking_at("diagnostics", 0, Time{5000})};
    sim::Trials trials{*prepared.instance, prepared.protocol->locks.simulated};
    const Witness shrunk =
        shrink_and_confirm(prepared, {TaskId{0}, Measure::Oblivious}, jobs, {trials, index, 10'000});
    CHECK(shrunk.outcome.value >= Time{700'000 + 400'000 - 2});
    REQUIRE(shrunk.jobs.size() == 3);
    CHECK(std::ranges::max(shrunk.jobs, {}, &ListedJob::release).release <= Time{2});
}
