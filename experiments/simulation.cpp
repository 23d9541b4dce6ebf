#include "experiments/simulation.hpp"

#include "base/log.hpp"
#include "sim/kernel/kernel.hpp"

#include <fmt/format.h>

namespace rtlock {

Simulation run_jobs(const Prepared& prepared, sim::JobSource& source, const SimulationOptions& options) {
    const Instance& instance = *prepared.instance;
    const Protocol& protocol = *prepared.protocol;
    Simulation result;
    result.protocol = &protocol;

    sim::JobLog log;
    sim::EventLog events;
    std::optional<sim::Monitors> monitors;
    std::vector<sim::Observer*> observers;
    if (options.per_job) {
        observers.push_back(&log);
    }
    if (options.events) {
        observers.push_back(&events);
    }
    // It takes the monitors to name the jobs of a deadlock.
    if (options.monitors ||
        (instance.features.has(ModelFeature::OppositeOrders) && protocol.knowledge(instance).may_deadlock)) {
        observers.push_back(&monitors.emplace(instance, protocol.guarantees));
    }
    std::optional<sim::TimelineRecorder> recorder;
    if (options.most_phases != 0) {
        observers.push_back(&recorder.emplace(instance, options.most_phases));
    }
    std::optional<sim::SpreadRecorder> spreads;
    if (options.spreads) {
        observers.push_back(&spreads.emplace(instance.tasks.size()));
    }
    if (options.observer != nullptr) {
        observers.push_back(options.observer);
    }

    result.run = options.kernel != nullptr
                     ? options.kernel->run(source, observers)
                     : sim::Kernel{instance, protocol.locks.simulated(instance)}.run(source, observers);

    if (options.per_job) {
        result.jobs = log.take();
    }
    if (options.events) {
        result.events = events.take();
    }
    if (recorder) {
        result.timeline = recorder->take();
    }
    if (spreads) {
        result.spreads = spreads->take();
    }
    if (monitors) {
        result.violations = monitors->violations();
    } else if (result.run.stuck != 0) {
        result.violations.push_back(
            {"deadlock", result.run.end, fmt::format("{} jobs can never complete", result.run.stuck)});
    }
    return result;
}

Simulation simulate(const Prepared& prepared, const JobTrace& trace, const SimulationOptions& options) {
    const LoggedStep logged{[&] { return fmt::format("simulating under {}", prepared.protocol->name); }};
    const Instance& instance = *prepared.instance;
    Simulation result;
    if (const std::optional<std::vector<ListedJob>> jobs = instance.listed_jobs(trace)) {
        result = replay(prepared, *jobs, options);
    } else {
        const sim::Horizon horizon =
            options.until ? sim::Horizon{*options.until} : sim::default_horizon(instance.system);
        sim::require_feasible_run(instance, horizon.until);
        sim::GeneratedJobs source{instance,
                                  {horizon.until, options.releases, options.execution, options.seed}};
        result = run_jobs(prepared, source, options);
        result.horizon = horizon;
    }
    if (!trace.recorded.empty()) {
        result.recorded = as_recorded(instance.system, trace.recorded, false).run;
    }
    return result;
}

Simulation replay(const Prepared& prepared, std::span<const ListedJob> jobs,
                  const SimulationOptions& options) {
    sim::require_feasible_run(*prepared.instance, jobs);
    sim::ListedJobs source{prepared.instance->tasks.size()};
    source.load(jobs);
    return run_jobs(prepared, source, options);
}

Simulation as_recorded(const System& system, std::span<const RecordedJob> recorded, bool per_job) {
    Simulation result;
    result.run.tasks.resize(system.tasks.size());
    if (per_job) {
        result.jobs.emplace();
    }
    for (const RecordedJob& job : recorded) {
        const sim::JobRecord record{
            job.task, job.release, job.completion,  job.pi_oblivious, job.pi_aware, job.spin,
            {},       {},          job.preemptions, job.migrations};
        result.run.tasks[job.task].add(record, system.tasks[job.task].deadline);
        if (result.jobs) {
            result.jobs->push_back(record);
        }
    }
    return result;
}

} // namespace rtlock
