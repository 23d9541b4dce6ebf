#pragma once

#include "analysis/fixed_point.hpp"
#include "experiments/analyze.hpp"
#include "experiments/simulation.hpp"
#include "formats/system/system_file.hpp"
#include "tests/support/catch.hpp"
#include "workloads/generators/stress.hpp"

#include <optional>
#include <ostream>

namespace rtlock {

inline std::ostream& operator<<(std::ostream& out, Time time) {
    return out << time.ns() << " ns";
}

namespace sim {
std::ostream& operator<<(std::ostream& out, const JobRecord& job);
}

using Numbers = std::vector<std::int64_t>;

std::string source_path(const std::string& relative);

/// A system, and the jobs that a test lists for it.
struct TestSystem : System {
    TestSystem() = default;
    TestSystem(System system) : System(std::move(system)) {}
    explicit TestSystem(SystemFile file) : System(std::move(file.system)), jobs(std::move(file.trace.jobs)) {}

    std::optional<std::vector<ListedJob>> jobs;

    [[nodiscard]] JobTrace trace() const { return {jobs}; }
    bool operator==(const TestSystem&) const = default;
};

/// A partitioned system from YAML whose bare numbers are nanoseconds.
TestSystem system_from(const std::string& yaml);

/// The partitioned system in a file of the project.
TestSystem system_in(const std::string& relative_path);

inline std::string system_yaml(const TestSystem& system) {
    return system_yaml(system, system.trace());
}

/// With nothing of a protocol's.
inline Instance instance_of(const System& system) {
    return Instance{std::make_shared<const System>(system)};
}

inline Simulation simulate(const TestSystem& system, const Protocol& protocol,
                           const SimulationOptions& options = {}) {
    return simulate(prepare(system, protocol), system.trace(), options);
}

/// The protocol with only its first bound, which is the default.
inline std::vector<Choice> with_first_bound(const System& system, const Protocol& protocol) {
    return {Choice{prepare(system, protocol), {protocol.bounds.data()}}};
}

/// Every job of a run with all monitors on, none of which may trip.
std::vector<sim::JobRecord> jobs_of(const TestSystem& system, std::string_view protocol,
                                    std::optional<Time> until = std::nullopt);

/// One figure of each job.
Numbers each(const std::vector<sim::JobRecord>& jobs, Time sim::JobRecord::*figure);

inline std::string_view main_bound_of(std::string_view protocol) {
    return find_protocol(protocol).main_bound().name;
}

/// By the default analysis.
inline analysis::Verdict best_of(const System& system, std::string_view protocol,
                                 const AnalysisOptions& options = {}) {
    return analyze(with_first_bound(system, find_protocol(protocol)), options).front().verdict;
}

/// Each task's bound. An empty name is the protocol's main bound.
Numbers bounds_of(const System& system, std::string_view protocol, std::string_view bound = "");

/// The next stress system that the protocol accepts.
TestSystem system_for(const Protocol& protocol, const StressLimits& limits, Random& random);

/// τ-seq(n) of Brandenburg and Anderson under EDF, with all its jobs released at the given times.
TestSystem tau_seq(const Numbers& releases, int processors, int cluster_size);

inline bool passed(analysis::TestResult result) {
    return result == analysis::TestResult::Passed;
}

/// Each response time, or `never`.
inline std::vector<Time> values_of(const std::vector<analysis::FixedPoint>& responses) {
    std::vector<Time> values;
    std::ranges::transform(responses, std::back_inserter(values), &analysis::FixedPoint::value);
    return values;
}

/// The size of a long random test. Sanitizers make it twenty times as slow, so they get a quarter.
template <class Count> constexpr Count affordable(Count rounds) {
    return RTLOCK_SANITIZED != 0 ? rounds / 4 : rounds;
}

} // namespace rtlock
