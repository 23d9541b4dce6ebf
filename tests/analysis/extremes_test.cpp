#include "analysis/grouping/grouping.hpp"
#include "analysis/solver/packing.hpp"
#include "tests/support/support.hpp"

#include <fmt/format.h>

using namespace rtlock;

namespace {

/// From 1 to 10^most_digits, with each number of digits as likely.
std::int64_t any_magnitude(Random& random, int most_digits) {
    Time limit = one_tick;
    for (std::int64_t digits = random.between(zero_time, Time{most_digits}).ns(); digits > 0; --digits) {
        limit = 10 * limit;
    }
    return random.between(std::max(one_tick, limit / 10), limit).ns();
}

/// Nothing if a bound overflows.
std::optional<Numbers> bounds_or_overflow(const System& system, std::string_view protocol,
                                          std::string_view bound = "") {
    try {
        const Protocol& entry = find_protocol(protocol);
        const Prepared prepared = prepare(system, entry);
        const analysis::BlockingTerms blocking =
            computed(analysis::AnalysisContext{*prepared.instance},
                     bound.empty() ? entry.main_bound()
                                   : *std::ranges::find(entry.bounds, bound, &analysis::Bound::name));
        Numbers totals;
        for (const TaskId task : system.tasks.ids()) {
            totals.push_back(blocking.total(task).ns());
        }
        return totals;
    } catch (const TimeOverflow&) {
        return std::nullopt;
    }
}

} // namespace

TEST_CASE("bounds that count jobs equal their formulas in 128 bits, or overflow when those do",
          "[analysis]") {
    Random random{41};
    int finite = 0;
    int overflows = 0;
    for (int round = 0; round < affordable(400); ++round) {
        const std::int64_t length = any_magnitude(random, 3);
        const std::int64_t sections = any_magnitude(random, 2);
        const std::int64_t requests = any_magnitude(random, 2);
        const std::int64_t period = random.between(one_tick, Time{sections * length}).ns();
        const std::int64_t deadline =
            random.between(one_tick, Time{longest_time.ns() / any_magnitude(random, 6)}).ns();
        const System system = system_from(fmt::format(
            "{{platform: {{processors: 2, cluster_size: 1}}, scheduler: fp, resources: {{g: {{host: 0}}}}, "
            "tasks: ["
            "{{cluster: 1, period: {0}, wcet: {1}, requests: [{{resource: g, length: {2}, count: {3}}}]}}, "
            "{{cluster: 0, period: {4}, wcet: {5}, requests: [{{resource: g, length: 0, count: {5}}}]}}]}}",
            period, sections * length, length, sections, deadline, requests));
        CAPTURE(length, sections, requests, period, deadline);
        // The first task holds g all the time, so under the MPCP each request waits for all its jobs.
        const WideInt all_sections =
            (WideInt{deadline} + 2 * WideInt{period} - 1) / period * sections * length;
        for (const auto& [protocol, exact] :
             {std::pair{"dflp", all_sections}, {"dpcp", all_sections}, {"mpcp", all_sections * requests}}) {
            CAPTURE(protocol);
            const std::optional<Numbers> bounds = bounds_or_overflow(system, protocol);
            REQUIRE(bounds.has_value() == (exact <= longest_time.ns()));
            REQUIRE((!bounds || bounds->back() == exact));
            ++(bounds ? finite : overflows);
        }
    }
    CHECK(std::min(finite, overflows) > 20);
}

TEST_CASE("no bound falls when responses grow to the longest time", "[analysis]") {
    Random random{42};
    for (const Protocol& protocol : catalog()) {
        for (int round = 0; round < affordable(24); ++round) {
            System system = system_for(protocol, {}, random);
            system.scheduler = Scheduler::FixedPriority;
            for (Task& task : system.tasks) {
                task.period = Time{any_magnitude(random, round % 2 == 0 ? 0 : 18)};
                task.deadline = Time{1000 * any_magnitude(random, 15)};
            }
            System later = system;
            for (Task& task : later.tasks) {
                task.deadline = longest_time;
            }
            for (const analysis::Bound& bound : std::span{protocol.bounds}.subspan(1)) {
                INFO(protocol.name << " " << bound.name << "\n" << system_yaml(system));
                const std::optional<Numbers> before = bounds_or_overflow(system, protocol.name, bound.name);
                const std::optional<Numbers> after = bounds_or_overflow(later, protocol.name, bound.name);
                REQUIRE((!after || (before && std::ranges::min(*before) >= 0 &&
                                    std::ranges::equal(*before, *after, std::less_equal{}))));
            }
        }
    }
}

TEST_CASE("response bounds hold at times close to the longest", "[analysis]") {
    // A schedule scales with all its times.
    constexpr std::int64_t factor = 100'000'000'000'000;
    Random random{44};
    int compared = 0;
    for (const Protocol& protocol : catalog()) {
        TestSystem system =
            system_for(protocol, {.most_processors = 3, .most_tasks = 5, .roominess = 8}, random);
        system.options = {};
        system.jobs = stress_jobs(system, 2, random);
        const std::vector<sim::JobRecord> jobs = jobs_of(system, protocol.name);
        for (Task& task : system.tasks) {
            std::vector<Step> steps = task.body.steps();
            std::ranges::transform(steps, steps.begin(), [](const Step& step) {
                return step.is_run() ? Step::run(factor * step.execution()) : step;
            });
            task = {task.name, factor * task.period, factor * task.deadline,
                    zero_time, task.cluster,         task.priority,
                    steps};
        }
        if (system.scheduler == Scheduler::FairLateness || protocol.name == "replica-wheel") {
            continue; // their points and slots are rounded, so their schedules do not scale
        }
        INFO(protocol.name << "\n" << system_yaml(System{system}));
        const analysis::Verdict verdict = best_of(system, protocol.name);
        for (const sim::JobRecord& job : jobs) {
            CHECK(factor * job.response() <= verdict.response_bounds[job.task]);
            compared += verdict.response_bounds[job.task] != never ? 1 : 0;
        }
    }
    CHECK(compared > 100);
}

TEST_CASE("a program too large for the exact simplex is right to the nanosecond", "[analysis]") {
    Random random{43};
    const Time base{GENERATE(1000LL, 1'000'000'000'000'000LL, 900'000'000'000'000'000LL)};
    // Pairs of variables allow one between them, and all together 200: the best of the 200 best pairs.
    analysis::Packing packing;
    std::vector<Time> weights;
    std::vector<Time> best_of_pairs;
    for (int pair = 0; pair < 400; ++pair) {
        for (int member = 0; member < 2; ++member) {
            packing.include(
                packing.add_variable(weights.emplace_back(base + random.between(zero_time, Time{50}))));
        }
        packing.limit_sum(1);
        best_of_pairs.push_back(std::max(weights.back(), weights[weights.size() - 2]));
    }
    for (std::size_t variable = 0; variable < weights.size(); ++variable) {
        packing.include(variable);
    }
    packing.limit_sum(200);
    packing.solve();
    std::ranges::sort(best_of_pairs, std::greater{});
    WideInt difference = 0;
    for (std::size_t index = 0; index < weights.size(); ++index) {
        difference += WideInt{weights[index].ns()} * packing.numerator(index);
        difference -= index < 200 ? WideInt{best_of_pairs[index].ns()} * packing.denominator() : 0;
    }
    CHECK(packing.denominator() == 5040); // so Clp has solved it
    CHECK(static_cast<double>(difference) == 0);
    CHECK(packing.shortfall() == zero_time);
}

TEST_CASE("Cbc calls no grouping optimal that is worse by a nanosecond in years", "[analysis]") {
    Random random{44};
    int unproved = 0;
    for (int round = 0; round < affordable(60); ++round) {
        std::string tasks;
        for (int task = 0; task < 12; ++task) {
            const std::int64_t first = random.between(zero_time, Time{8}).ns();
            tasks += fmt::format(
                "- {{period: 1e18, wcet: 1e17, requests: [{{resource: [r{}, r{}], length: {}}}]}}\n", first,
                (first + 1 + task % 2) % 9,
                random.between(Time{20'000'000'000'000'000}, Time{20'000'000'000'000'009}).ns());
        }
        const System system = system_from("platform: {processors: 1}\ntasks:\n" + tasks);
        const Instance instance = instance_of(system);
        const analysis::ConflictGraph graph{instance};
        const analysis::Grouping searched =
            form_groups(instance, graph, analysis::Objective::Duration, {.solver_nodes = 0});
        const analysis::Grouping solved =
            form_groups(instance, graph, analysis::Objective::Duration, {.search_steps = 0});
        REQUIRE(searched.optimal);
        REQUIRE((!solved.optimal || solved.duration() == searched.duration()));
        unproved += solved.optimal ? 0 : 1;
    }
    CHECK(unproved > 0);
}
