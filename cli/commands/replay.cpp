#include "base/text_file.hpp"
#include "cli/schedule_options.hpp"
#include "experiments/rerun.hpp"
#include "experiments/trace_replay.hpp"
#include "formats/releases/release_table.hpp"
#include "formats/traces/trace_formats.hpp"

#include <algorithm>

namespace rtlock::cli {
namespace {

SystemFile load_witness(const Arguments& arguments, Console& console) {
    const std::string& file = arguments.operand("the witness or table of releases");
    if (is_release_table(read_text_file(file))) {
        throw InputError(file + ": a table of releases needs --system FILE to say what its tasks do");
    }
    SystemFile loaded = load(file, arguments, console);
    if (!loaded.trace.jobs) {
        throw InputError(file + ": the file lists no 'jobs' to replay; 'rtlock simulate' generates them");
    }
    return loaded;
}

SystemFile load_release_tables(const Arguments& arguments, Console& console) {
    SystemFile loaded = load(arguments.text("system"), arguments, console);
    std::vector<ListedJob> jobs;
    for (const std::string& file : arguments.operands()) {
        const ReleaseTable table =
            parse_release_table(read_text_file(file), file, loaded.system, loaded.time_unit);
        console.notes(table.notes);
        jobs.insert(jobs.end(), table.jobs.begin(), table.jobs.end());
    }
    sort_jobs(jobs);
    loaded.trace.jobs = std::move(jobs);
    return loaded;
}

bool changes_the_run(const Arguments& arguments) {
    const bool changes = std::ranges::any_of(std::array{"protocol", "scheduler", "processors", "cluster-size",
                                                        "partition", "overheads", "system", "margin"},
                                             [&](const char* option) { return arguments.has(option); });
    if (!changes && (arguments.has("events") || phases_wanted(arguments) != 0)) {
        throw InputError("events, pictures and traces come from a simulation, not from a recording; pass -p "
                         "NAME to run one");
    }
    return changes;
}

SimulationOptions replay_options(const Arguments& arguments) {
    return {.per_job = arguments.has("per-job"),
            .events = arguments.has("events"),
            .monitors = true,
            .most_phases = phases_wanted(arguments)};
}

Exit run_listed_jobs(const SystemFile& loaded, const Prepared& prepared, const Arguments& arguments,
                     Console& console) {
    const Simulation simulation = simulate(prepared, loaded.trace, replay_options(arguments));
    note_early_jobs(loaded.system, loaded.trace, console);
    return print_simulation(loaded.system, simulation, arguments, console);
}

Exit replay_with_locks(const Arguments& arguments, Console& console) {
    if (arguments.has("system")) {
        throw InputError("this trace has its own sections, so --system does not go with it; --scheduler, "
                         "--processors and -p change the run");
    }
    const bool runs_anew = changes_the_run(arguments);
    const ReplayedTrace trace =
        read_for_replay(arguments.operands(), load_options(arguments), runs_anew || arguments.has("per-job"));
    if (!runs_anew) {
        for (const std::string& note : trace.seen.notes) {
            console.note(trace.seen.file + ": " + note);
        }
        for (const std::string& what : trace.seen.unmodelled) {
            console.note(trace.seen.file + ": these figures do not allow for " + what);
        }
        const System system = system_as_recorded(trace);
        Simulation recorded = as_recorded(trace, system, arguments.has("per-job"));
        recorded.trace = &trace.seen;
        return print_simulation(system, recorded, arguments, console);
    }
    console.notes(trace.derived.file.notes);
    Rerun rerun = rerun_of(trace);
    const System system = rerun.file.system;
    const Prepared prepared = chosen_protocol(rerun.file, arguments, console);
    Simulation simulation = run_anew(prepared, std::move(rerun), replay_options(arguments));
    simulation.trace = &trace.seen;
    return print_simulation(system, simulation, arguments, console);
}

Exit replay_litmus(const Arguments& arguments, Console& console) {
    if (arguments.has("margin")) {
        throw InputError("--margin does not go with a new run of a sched_trace; 'rtlock convert' takes it");
    }
    const bool runs_anew = changes_the_run(arguments);
    litmus::Trace trace = litmus::read_trace(arguments.operands(), runs_anew || arguments.has("per-job"));
    console.notes(trace.notes);
    if (!runs_anew) {
        Simulation recorded = as_recorded(trace.tallies);
        recorded.jobs = as_recorded(trace.system, trace.recorded, arguments.has("per-job")).jobs;
        return print_simulation(trace.system, recorded, arguments, console);
    }
    const std::optional<SystemFile> model =
        arguments.has("system") ? std::optional{load(arguments.text("system"), arguments, console)}
                                : std::nullopt;
    const SystemFile loaded =
        system_to_rerun(std::move(trace), model ? &*model : nullptr, load_options(arguments));
    console.notes(loaded.notes);
    const Prepared prepared = chosen_protocol(loaded, arguments, console);
    if (!model && !prepared.protocol->ignores_locks()) {
        console.note(
            "a trace has no critical sections, so the protocol has nothing to do; --system FILE adds them");
    }
    return run_listed_jobs(loaded, prepared, arguments, console);
}

Exit run_replay(const Arguments& arguments, Console& console) {
    if (std::ranges::any_of(arguments.operands(), litmus::is_trace_file)) {
        return replay_litmus(arguments, console);
    }
    if (std::ranges::any_of(arguments.operands(),
                            [](const std::string& file) { return trace_format_of(file).has_value(); })) {
        return replay_with_locks(arguments, console);
    }
    const bool tables = arguments.has("system") && !arguments.operands().empty();
    SystemFile loaded = tables ? load_release_tables(arguments, console) : load_witness(arguments, console);
    if (tables) {
        loaded.trace.recorded.clear();
    }
    if (!loaded.trace.recorded.empty() && !changes_the_run(arguments)) {
        return print_simulation(loaded.system,
                                as_recorded(loaded.system, loaded.trace.recorded, arguments.has("per-job")),
                                arguments, console);
    }
    return run_listed_jobs(loaded, chosen_protocol(loaded, arguments, console), arguments, console);
}

} // namespace

Command replay_command() {
    return {"replay",
            "TRACE...",
            "run the jobs of a witness, a trace or a table of releases",
            "Replays a witness, or CSV files with the columns 'task' and 'release', with all monitors on.\n"
            "For a trace of 'record' or 'native run', a BTF trace, or the sched_trace files of LITMUS^RT, it "
            "reports\n"
            "what was recorded, with any locks, unless -p or another setting asks for a new run.",
            with_schedule_options({{"system", "FILE", "the system whose tasks a CSV or a sched_trace names"},
                                   one_protocol_option,
                                   per_job_option,
                                   events_option}),
            {"configs/counterexamples/omip-lp-schedcat.yaml --per-job --timeline",
             "configs/demo-releases.csv --system configs/demo.yaml -p omip", "app.trace",
             "app.trace -p omip"},
            run_replay};
}

} // namespace rtlock::cli
