#pragma once

#include "catalog/preparation.hpp"
#include "sim/kernel/job_source.hpp"
#include "sim/kernel/observer.hpp"
#include "sim/monitors/monitors.hpp"
#include "sim/monitors/spreads.hpp"
#include "sim/monitors/timeline.hpp"

#include <optional>

namespace rtlock {
namespace sim {
class Kernel;
}
struct Observation;

struct SimulationOptions {
    std::optional<Time> until =
        std::nullopt; ///< Default: a system's listed jobs, or else the default horizon.
    sim::Releases releases = sim::Releases::Periodic;
    sim::Execution execution = sim::Execution::Stated;
    std::uint64_t seed = 1;
    bool per_job = false;
    bool events = false;
    bool monitors = false;       ///< Deadlock is found without them.
    std::size_t most_phases = 0; ///< The limit on the timeline's phases. Zero: no timeline is kept.
    sim::Observer* observer = nullptr;
    sim::Kernel* kernel = nullptr; ///< One for this instance and protocol, to use instead of a new one.
    bool spreads = false;
};

struct Simulation {
    const Protocol* protocol = nullptr;  ///< None for a recording.
    std::optional<sim::Horizon> horizon; ///< None for listed jobs.
    sim::RunSummary run;
    std::optional<std::vector<sim::JobRecord>> jobs;
    std::optional<std::vector<sim::EventLog::Entry>> events;
    std::optional<sim::Timeline> timeline;
    std::vector<sim::Violation> violations;
    std::optional<sim::RunSummary> recorded; ///< For a rerun of recorded jobs: their recorded figures.
    bool knows_blocking = true;              ///< False for other programs' traces, which record none.
    bool knows_preemptions = true;
    const Observation* trace = nullptr; ///< Whose locks are reported with the run.
    PerTask<sim::TaskSpreads> spreads;  ///< If they were asked for.
};

/// Runs the trace's listed jobs if it has any, and else generates them. Throws InputError.
Simulation simulate(const Prepared& prepared, const JobTrace& trace, const SimulationOptions& options = {});

Simulation run_jobs(const Prepared& prepared, sim::JobSource& source, const SimulationOptions& options);

/// Runs jobs that a search has made for this very instance, so that they include its overhead.
Simulation replay(const Prepared& prepared, std::span<const ListedJob> jobs,
                  const SimulationOptions& options);

/// The jobs as they were measured.
Simulation as_recorded(const System& system, std::span<const RecordedJob> recorded, bool per_job);

} // namespace rtlock
