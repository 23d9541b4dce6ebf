#pragma once

#include "experiments/loading.hpp"
#include "experiments/simulation.hpp"
#include "formats/traces/derivation.hpp"
#include "sim/kernel/traced_jobs.hpp"

namespace rtlock {

/// A recording or a BTF trace, with the system that is derived from it.
struct ReplayedTrace {
    Observation seen;
    DerivedSystem derived;
    Scale margin = Scale::One;
};

/// Throws InputError.
ReplayedTrace read_for_replay(std::span<const std::string> paths, const LoadOptions& options,
                              bool keeps_jobs);

/// A run's figures as they were recorded, without blocking.
Simulation as_recorded(const PerTask<JobTally>& tallies);

/// Tasks for all of the trace's, idle ones too, with the derived deadlines.
System system_as_recorded(const ReplayedTrace& trace);
Simulation as_recorded(const ReplayedTrace& trace, const System& system, bool per_job);

/// The kept jobs, as ways through bodies that hold each different section once.
struct Rerun {
    SystemFile file;
    PerTask<std::vector<sim::TracedJob>> jobs;
    sim::RunSummary recorded;
};

Rerun rerun_of(const ReplayedTrace& trace);
/// `prepared` is of the rerun's system. Throws InputError.
Simulation run_anew(const Prepared& prepared, Rerun rerun, const SimulationOptions& options);

} // namespace rtlock
