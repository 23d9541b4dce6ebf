#pragma once

#include "analysis/schedulability/cluster.hpp"
#include "workloads/model/measure.hpp"
#include "workloads/model/system.hpp"

#include <span>

namespace rtlock::analysis {

/// What a test takes a job's cost to be.
enum class Costs : std::uint8_t {
    Inflated,  ///< Its execution on the slowest processor that it may use, and all its blocking.
    OnFastest, ///< As Inflated, but on the fastest processor.
    Split,     ///< Its execution and spinning. Other blocking delays only the job itself.
};

/// What is known of the protocol and the bound whose blocking is tested.
struct Assurances {
    bool covers_all_delay = true; ///< As in Bound.
    bool never_gives_way = true;  ///< On one processor, a job that waits lets no lower priority get ahead.
    /// No job runs on a slower processor than its base priority entitles it to.
    bool keeps_speed_order = true;
    bool is_best = true; ///< The bound is `best`.
};

struct SchedulabilityTest {
    std::string_view name;
    std::string_view summary;

    /// What the test needs and the system lacks, or nothing.
    std::string_view (*unmet_own_precondition)(const System&);
    TestResult (*run)(const Cluster&); ///< Null for the test that ResponseAnalysis makes.
    bool is_monotonic = false;         ///< Lowering a cost is known never to make a set fail.
    /// Only in a test for soft deadlines: the response times with tardiness, which the blocking bound then
    /// has to assume.
    std::vector<Time> (*late_responses)(const Cluster&) = nullptr;
    Costs costs = Costs::Inflated;
    bool takes_mixed_speeds = false;

    /// The measure of blocking that the test needs in order to cover all suspensions.
    [[nodiscard]] Measure takes() const {
        return costs == Costs::Split ? Measure::Aware : Measure::Oblivious;
    }

    /// `unmet_own_precondition`, and the preconditions that follow from the fields above.
    [[nodiscard]] std::string_view unmet_precondition(const System& system, Assurances assurances = {}) const;

    [[nodiscard]] bool allows_misses() const { return late_responses != nullptr; }
};

std::span<const SchedulabilityTest> schedulability_tests();

/// Throws InputError if there is no such test, or it does not apply to the system under any protocol.
const SchedulabilityTest& find_test(std::string_view name, const System& system);

/// The test that compares each response time with its deadline.
const SchedulabilityTest& response_test();

/// A test for EDF by which the task is not the first of its cluster to miss a deadline, or null.
const SchedulabilityTest* test_that_clears(const Cluster& cluster, TaskId task);

/// The first that applies. It is never `response_test`.
const SchedulabilityTest& default_test(const System& system, Assurances assurances);

} // namespace rtlock::analysis
