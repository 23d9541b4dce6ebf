#include "analysis/schedulability/registry.hpp"

#include "analysis/schedulability/edf.hpp"
#include "analysis/schedulability/response_times.hpp"
#include "analysis/schedulability/suspension_aware.hpp"
#include "base/errors.hpp"
#include "workloads/model/priority_rule.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::analysis {
namespace {

std::string_view needs_nothing(const System& /*system*/) {
    return {};
}

std::string_view needs_edf(const System& system) {
    return system.scheduler == Scheduler::Edf ? "" : "the scheduler edf";
}

std::string_view needs_partitioned_edf(const System& system) {
    return system.platform.cluster_size == 1 ? needs_edf(system) : "clusters of one processor";
}

template <class Compare> bool all_deadlines_are(const System& system, Compare compare) {
    return std::ranges::all_of(system.tasks,
                               [&](const Task& task) { return compare(task.deadline, task.period); });
}

std::string_view needs_constrained_edf(const System& system) {
    return all_deadlines_are(system, std::less_equal{}) ? needs_edf(system)
                                                        : "deadlines of at most the period";
}

std::string_view needs_implicit_edf(const System& system) {
    return all_deadlines_are(system, std::equal_to{}) ? needs_edf(system) : "deadlines equal to periods";
}

std::string_view needs_partitioned_rm(const System& system) {
    return system.scheduler == Scheduler::RateMonotonic && system.platform.cluster_size == 1 &&
                   all_deadlines_are(system, std::greater_equal{})
               ? ""
               : "the scheduler rm, clusters of one processor, and deadlines of at least the period";
}

/// U ≤ n·(2^(1/n) − 1). For n > 1 that is irrational, so there is no case of zero slack.
TestResult liu_layland_test(const Cluster& cluster) {
    constexpr double doubt = 1e-11;
    const double share = 1 + cluster.utilization().approximate() /
                                 static_cast<double>(std::max<std::size_t>(1, cluster.tasks.size()));
    double power = 1;
    for (std::size_t task = 0; task < cluster.tasks.size(); ++task) {
        power *= share;
    }
    return passed_if(cluster.is_plausible() && (cluster.tasks.size() == 1 || power <= 2 - doubt));
}

TestResult bounded_tardiness_test(const Cluster& cluster) {
    return passed_if(cluster.is_plausible());
}

std::string_view needs_constrained_fixed_priorities(const System& system) {
    return PriorityRule{system}.is_fixed() && all_deadlines_are(system, std::less_equal{})
               ? ""
               : "fixed priorities, and deadlines of at most the period";
}

constexpr std::array tests{
    SchedulabilityTest{.name = "qpa-aware",
                       .summary = "qpa with one blocking term a window, as for the SRP",
                       .unmet_own_precondition = needs_partitioned_edf,
                       .run = qpa_with_blocking,
                       .costs = Costs::Split},
    SchedulabilityTest{.name = "rta-aware",
                       .summary = "response-time analysis for fixed priorities, with suspensions as jitter",
                       .unmet_own_precondition = needs_constrained_fixed_priorities,
                       .run = suspension_aware_test,
                       .costs = Costs::Split},
    SchedulabilityTest{"qpa", "Zhang and Burns's exact test for EDF on one processor", needs_partitioned_edf,
                       qpa, true},
    SchedulabilityTest{"gfb", "Goossens, Funk and Baruah's density test for global EDF", needs_edf,
                       density_test, true},
    SchedulabilityTest{"rta", "response-time analysis, for any scheduler", needs_nothing, response_time_test},
    SchedulabilityTest{"baruah", "Baruah's demand test for global EDF", needs_constrained_edf, baruah_test},
    SchedulabilityTest{"bcl", "Bertogna, Cirinei and Lipari's test for global EDF", needs_constrained_edf,
                       bcl_test},
    SchedulabilityTest{"ll", "Liu and Layland's bound for rate-monotonic priorities", needs_partitioned_rm,
                       liu_layland_test},
    SchedulabilityTest{"tardiness", "Devi and Anderson's bound for soft deadlines under EDF",
                       needs_implicit_edf, bounded_tardiness_test, false, tardy_response_times},
    SchedulabilityTest{.name = "fgb",
                       .summary = "Funk, Goossens and Baruah's test for global EDF at different speeds",
                       .unmet_own_precondition = needs_edf,
                       .run = uniform_density_test,
                       .is_monotonic = true,
                       .costs = Costs::OnFastest,
                       .takes_mixed_speeds = true},
    SchedulabilityTest{.name = "rta-slowest",
                       .summary = "rta as if each processor were the slowest of its cluster",
                       .unmet_own_precondition = needs_nothing,
                       .run = response_time_test,
                       .takes_mixed_speeds = true},
    SchedulabilityTest{.name = "responses",
                       .summary = "response times with blocking over whole windows, for the bound best",
                       .unmet_own_precondition = needs_nothing,
                       .run = nullptr,
                       .takes_mixed_speeds = true},
};

const SchedulabilityTest* test_named(std::string_view name) {
    return std::ranges::find(tests, name, &SchedulabilityTest::name);
}

} // namespace

std::string_view SchedulabilityTest::unmet_precondition(const System& system, Assurances assurances) const {
    if (run == nullptr && !assurances.is_best) {
        return "the bound best";
    }
    const bool mixed = system.platform.mixes_speeds();
    if (mixed && !takes_mixed_speeds) {
        return "processors of one speed in each cluster";
    }
    if (mixed && costs == Costs::OnFastest && !assurances.keeps_speed_order) {
        return "a protocol that neither boosts nor runs non-preemptively, since speeds differ";
    }
    if (costs == Costs::Split && !assurances.covers_all_delay) {
        return "a bound on all delay by lower priorities, as those of the classic protocols are";
    }
    // Demand analysis has no jitter.
    if (costs == Costs::Split && !assurances.never_gives_way && system.scheduler == Scheduler::Edf) {
        return "fixed priorities, or a protocol under which jobs do not suspend";
    }
    return unmet_own_precondition(system);
}

std::span<const SchedulabilityTest> schedulability_tests() {
    return tests;
}

const SchedulabilityTest& find_test(std::string_view name, const System& system) {
    const Assurances assurances;
    std::vector<std::string_view> names;
    std::vector<std::string_view> fitting;
    for (const SchedulabilityTest& test : tests) {
        names.push_back(test.name);
        if (test.unmet_precondition(system, assurances).empty()) {
            fitting.push_back(test.name);
        }
    }
    const SchedulabilityTest& test = tests.at(find_name("test", name, names));
    if (const std::string_view need = test.unmet_precondition(system, assurances); !need.empty()) {
        throw InputError(fmt::format("the test {} needs {}; tests that fit this system: {}", test.name, need,
                                     fmt::join(fitting, ", ")));
    }
    return test;
}

const SchedulabilityTest& response_test() {
    return tests.back();
}

const SchedulabilityTest* test_that_clears(const Cluster& cluster, TaskId task) {
    if (!cluster.is_plausible()) {
        return nullptr;
    }
    if (cluster.processors == 1) {
        return qpa(cluster) == TestResult::Passed ? test_named("qpa") : nullptr;
    }
    if (density_test(cluster) == TestResult::Passed) {
        return test_named("gfb");
    }
    if (std::ranges::any_of(cluster.tasks,
                            [](const Sporadic& each) { return each.deadline > each.period; })) {
        return nullptr;
    }
    if (baruah_test_for(cluster, task) == TestResult::Passed) {
        return test_named("baruah");
    }
    return bcl_test(cluster) == TestResult::Passed ? test_named("bcl") : nullptr;
}

const SchedulabilityTest& default_test(const System& system, Assurances assurances) {
    return *std::ranges::find_if(tests, [&](const SchedulabilityTest& test) {
        return test.unmet_precondition(system, assurances).empty();
    });
}

} // namespace rtlock::analysis
