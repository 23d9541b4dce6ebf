#include "sim/search/mutations.hpp"
#include "sim/search/saved_prefixes.hpp"
#include "tests/support/support.hpp"

using namespace rtlock;

namespace {

/// Twelve jobs of each task, with random runs.
sim::JobSequence long_sequence(const Instance& instance, Random& random) {
    sim::GeneratedJobs source{instance,
                              {longest_time, sim::Releases::Sporadic, sim::Execution::Random, random()}};
    sim::JobSequence jobs;
    for (const TaskId task : instance.tasks.ids()) {
        for (int left = 12; left > 0; --left) {
            jobs.push_back(*source.next(task, zero_time));
        }
    }
    return jobs;
}

Numbers figures_of(const sim::RunSummary& run, const sim::Moments& moments) {
    Numbers figures{run.end.ns(), run.stuck};
    for (const sim::TaskSummary& task : run.tasks) {
        figures.insert(figures.end(),
                       {task.jobs, task.misses, task.preemptions, task.migrations, task.response.ns()});
        std::ranges::transform(task.by_measure, std::back_inserter(figures), &Time::ns);
    }
    for (const sim::Moments::Request& request : moments.requests) {
        figures.insert(figures.end(), {static_cast<std::int64_t>(request.job),
                                       static_cast<std::int64_t>(request.lock), request.time.ns()});
    }
    std::ranges::transform(moments.turns, std::back_inserter(figures), &Time::ns);
    return figures;
}

/// Returns how many variants were resumed.
std::int64_t compare_variants(const Protocol& protocol, const TestSystem& system, Random& random) {
    INFO(protocol.name << "\n" << system_yaml(system));
    const Prepared prepared = prepare(system, protocol);
    const Instance& instance = *prepared.instance;
    const sim::SeedSchedules seeds{instance};
    const sim::Goal goal{TaskId{0}, std::nullopt};
    sim::Trials resuming{instance, protocol.locks.simulated};
    sim::SavedPrefixes prefixes{resuming, goal};
    sim::Trials from_zero{instance, protocol.locks.simulated};
    sim::JobSequence base = long_sequence(instance, random);
    sim::Moments of_base;
    std::int64_t resumed = 0;
    for (int round = 0; round < 60; ++round) {
        sim::JobSequence variant = base;
        if (round != 0) {
            sim::mutate(variant, of_base, goal.under_analysis, 200, seeds, random);
        }
        sim::Moments moments;
        moments.start(variant, instance.tasks.size(), goal.under_analysis);
        const Numbers expected = figures_of(from_zero.run(variant, &moments), moments);
        REQUIRE(figures_of(prefixes.run(variant, base), prefixes.moments()) == expected);
        resumed += prefixes.skipped_jobs() != 0 ? 1 : 0;
        if (round % 4 == 0) {
            base = variant;
            of_base = moments;
            prefixes.rebase();
        }
        if (round % 7 == 0) { // other searches share the kernel
            resuming.run(long_sequence(instance, random));
        }
    }
    return resumed;
}

} // namespace

TEST_CASE("a run that resumes from a saved prefix is the run from time zero", "[sim]") {
    Random random{1601};
    for (const Protocol& protocol : catalog()) {
        std::int64_t resumed = 0;
        for (int round = 0; round < affordable(8); ++round) {
            const StressLimits crowded{.most_processors = 4,
                                       .longest_run = Time{100},
                                       .roominess = 1.0,
                                       .arrangement =
                                           round % 2 == 1 ? Arrangement::Mixed : Arrangement::Identical};
            resumed += compare_variants(protocol, system_for(protocol, crowded, random), random);
        }
        CHECK(resumed > 10);
    }
}
