#include "cli/schedule_options.hpp"

namespace rtlock::cli {
namespace {

constexpr auto execution_option = one_of<sim::execution_names>(
    {"execution", "KIND",
     "stated (default): by any distribution; wcet; or random: down to the least times, or 50%"});
constexpr auto releases_option =
    one_of<sim::releases_names>({"releases", "KIND", "periodic (default) or sporadic"});

Exit run_simulate(const Arguments& arguments, Console& console) {
    const SystemFile loaded = load(arguments.operand("the system file"), arguments, console);
    const System& system = loaded.system;
    const auto until =
        arguments.parsed("until", [&](std::string_view time) { return parse_time(time, loaded.time_unit); });
    const bool draws = std::ranges::any_of(
        system.tasks, [](const Task& task) { return task.distribution || task.jitter != zero_time; });
    const SimulationOptions options{
        .until = until ? until : loaded.until,
        .releases = arguments.get(releases_option).value_or(sim::Releases::Periodic),
        .execution = arguments.get(execution_option).value_or(sim::Execution::Stated),
        .seed = chosen_seed(arguments),
        .per_job = arguments.has("per-job"),
        .events = arguments.has("events"),
        .monitors = arguments.has("monitors") || loaded.trace.jobs,
        .most_phases = phases_wanted(arguments),
        .spreads =
            arguments.has("percentiles") ||
            std::ranges::any_of(system.tasks, [](const Task& task) { return task.distribution.has_value(); }),
    };
    if (loaded.trace.jobs && (until || arguments.has("releases") || arguments.has("execution"))) {
        console.note("the file lists its jobs, so --until, --releases and --execution have no effect");
    } else if (arguments.has("seed") && !draws && !arguments.has("releases") && !arguments.has("execution")) {
        console.note("--seed matters only with --releases sporadic or --execution random");
    }
    const Simulation simulation =
        simulate(chosen_protocol(loaded, arguments, console), loaded.trace, options);
    if (simulation.horizon && !options.until && !simulation.horizon->covers_hyperperiod) {
        console.note("the hyperperiod is too long to simulate; releases stop at " +
                     time_text(simulation.horizon->until) + ", which --until changes");
    }
    note_early_jobs(system, loaded.trace, console);
    return print_simulation(system, simulation, arguments, console);
}

} // namespace

Command simulate_command() {
    return {"simulate",
            "SYSTEM",
            "run one schedule and report response times and blocking",
            "Releases jobs periodically from each offset, or runs the jobs that the file lists.\n"
            "Every job that is released runs to completion.",
            with_schedule_options(
                {one_protocol_option,
                 {"until", "TIME", "release jobs before this time; default: a hyperperiod, if affordable"},
                 releases_option,
                 execution_option,
                 seed_option,
                 {"percentiles", "",
                  "of response and blocking, and histograms in --svg; on with any distribution"},
                 per_job_option,
                 events_option,
                 {"monitors", "", "check all invariants; slower, and always on for listed jobs"}}),
            {"configs/demo.yaml -p omip --until 10s",
             "configs/demo.yaml -p fifo-spin --releases sporadic --execution random --seed 7"},
            run_simulate};
}

} // namespace rtlock::cli
