#include "experiments/check.hpp"
#include "tests/support/support.hpp"

#include <algorithm>
#include <optional>

using namespace rtlock;

namespace {

/// Returns whether all deadlines were met.
bool require_within_bounds(const TestSystem& system, const Protocol& protocol,
                           const std::vector<sim::JobRecord>& jobs) {
    const bool timely = std::ranges::all_of(
        jobs, [&](const sim::JobRecord& job) { return job.response() <= system.tasks[job.task].deadline; });
    for (const BoundResult& result : analyze(select_protocols(system, protocol.name, "all").choices)) {
        const analysis::Bound& bound = *result.bound;
        const analysis::Verdict& verdict = result.verdict;
        const auto within = [&](const sim::JobRecord& job) {
            const bool applies = timely || verdict.premises[job.task] != analysis::Premise::NoMisses;
            return job.response() <= verdict.response_bounds[job.task] &&
                   (!applies || job.measured(bound.measure) <= verdict.blocking.total(job.task));
        };
        const bool holds = std::ranges::all_of(jobs, within) && (timely || !verdict.schedulable);
        if (!holds && bound.standing != analysis::Standing::Refuted) {
            FAIL(protocol.name << " " << bound.name << "\n" << system_yaml(system));
        }
    }
    return timely;
}

bool can_take(const Protocol& protocol, Arrangement arrangement) {
    return arrangement != Arrangement::Dedicated || protocol.clusters == SupportedClusters::Hosted;
}

/// With all periods and deadlines shrunk alike, as far as the default bound and test accept. Nothing if they
/// do not accept even twenty times the original.
std::optional<TestSystem> barely_schedulable(const TestSystem& system, const Protocol& protocol,
                                             const AnalysisOptions& options) {

    std::optional<TestSystem> accepted;
    for (std::int64_t low = 0, high = 20'000; low + 1 < high;) {
        const std::int64_t thousandths = (low + high) / 2;
        TestSystem scaled = system;
        for (Task& task : scaled.tasks) {
            task.period = thousandths * task.period / 1000 + one_tick;
            task.deadline = thousandths * task.deadline / 1000 + one_tick;
        }
        const bool passes =
            passed(quick_result(prepare(scaled, protocol), protocol.default_bound(), options));
        (passes ? high : low) = thousandths;
        accepted = passes ? scaled : accepted;
    }
    return accepted;
}

void search_against_verdicts(int systems_each) {
    for (const Protocol& protocol : catalog()) {
        Random random{10};
        for (int round = 0; round < systems_each; ++round) {
            const auto arrangement = static_cast<Arrangement>(round % 4);
            const StressLimits limits{
                .most_processors = 3,
                .most_tasks = 6,
                .longest_run = Time{40},
                .arrangement = can_take(protocol, arrangement) ? arrangement : Arrangement::Identical};
            const AnalysisOptions analysis{"", random.one_in(2) ? analysis::Responses::Deadline
                                                                : analysis::Responses::Iterate};
            if (const auto system =
                    barely_schedulable(system_for(protocol, limits, random), protocol, analysis)) {

                INFO(protocol.name << " " << analysis::responses_names.of(*analysis.responses) << "\n"
                                   << system_yaml(*system));
                CHECK_FALSE(check(with_first_bound(*system, protocol), {},
                                  {.analysis = analysis, .budget = affordable(400)})
                                .at(0)
                                .has_finding());
            }
        }
    }
}

void soak_every_protocol(std::size_t jobs_each, Arrangement arrangement = Arrangement::Identical) {
    for (const Protocol& protocol : catalog()) {
        if (!can_take(protocol, arrangement)) {
            continue;
        }
        Random random{8};
        std::size_t timely_jobs = 0;
        for (std::size_t all_jobs = 0; all_jobs < jobs_each;) {
            TestSystem system = system_for(
                protocol, {.roominess = random.one_in(3) ? 0.3 : 2, .arrangement = arrangement}, random);
            system.jobs = stress_jobs(system, 4, random);
            const std::vector<sim::JobRecord> jobs = jobs_of(system, protocol.name);
            all_jobs += jobs.size();
            timely_jobs += require_within_bounds(system, protocol, jobs) ? jobs.size() : 0;
        }
        CHECK(timely_jobs > jobs_each / 3);
    }
}

} // namespace

TEST_CASE("no protocol trips a monitor, and no random schedule exceeds a sound bound", "[experiments]") {
    soak_every_protocol(affordable(10'000U));
}

TEST_CASE("the same on processors of different speeds", "[experiments]") {
    soak_every_protocol(affordable(3000U),
                        GENERATE(Arrangement::Mixed, Arrangement::BySpeed, Arrangement::Dedicated));
}

TEST_CASE("the search finds no miss in systems that are only just schedulable", "[experiments]") {
    search_against_verdicts(affordable(8));
}

TEST_CASE("the same for 400 systems a protocol", "[.soak]") {
    search_against_verdicts(400);
}

TEST_CASE("the same for a million jobs a protocol", "[.soak]") {
    soak_every_protocol(1'000'000);
}

TEST_CASE("the search finds nothing against any sound bound or verdict", "[experiments]") {
    for (const Protocol& protocol : catalog()) {
        Random random{9};
        for (int round = 0; round < affordable(12); ++round) {
            const TestSystem system = system_for(protocol, {.most_processors = 4, .most_tasks = 7}, random);
            std::vector<Choice> choices = select_protocols(system, protocol.name, "all").choices;
            std::erase_if(choices.at(0).bounds, [](const analysis::Bound* bound) {
                return bound->standing == analysis::Standing::Refuted;
            });
            const AnalysisOptions analysis{"", round % 2 == 0 ? analysis::Responses::Deadline
                                                              : analysis::Responses::Iterate};
            INFO(protocol.name << "\n" << system_yaml(system));
            REQUIRE_FALSE(check(choices, system.trace(), {.analysis = analysis, .budget = affordable(400)})
                              .at(0)
                              .has_finding());
        }
    }
}

TEST_CASE("each protocol has one default bound, which comes first and bounds whole jobs", "[experiments]") {
    for (const Protocol& protocol : catalog()) {
        CAPTURE(protocol.name);
        CHECK(std::ranges::count(protocol.bounds, analysis::Standing::Default, &analysis::Bound::standing) ==
              1);
        CHECK(protocol.default_bound().standing == analysis::Standing::Default);
        CHECK(bounds_whole_job(protocol.default_bound().measure));
    }
}
