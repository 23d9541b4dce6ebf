#include "cli/schedule_options.hpp"

#include "base/output_file.hpp"
#include "reports/json.hpp"
#include "reports/schedule/schedule.hpp"
#include "reports/text.hpp"

#include <fmt/format.h>

namespace rtlock::cli {
namespace {

constexpr auto rows_option =
    one_of<reports::row_kind_names>({"rows", "KIND", "of that picture: task (default) or processor"});

bool wants_trace(const Arguments& arguments) {
    return arguments.has("chrome-trace") || arguments.has("sched-trace");
}

void write_picture(const System& system, sim::Timeline timeline, const PerTask<sim::TaskSpreads>& spreads,
                   const Arguments& arguments, Console& console) {
    // Histograms need many more jobs than a schedule can show.
    constexpr std::size_t legible_jobs = 12;
    if (!spreads.empty()) {
        timeline = sim::first_jobs_of(std::move(timeline), legible_jobs);
        if (timeline.is_cut_short) {
            console.note(fmt::format("the picture has the schedule up to {}, and histograms of all jobs",
                                     time_text(timeline.end)));
        }
    }
    const reports::RowKind rows = arguments.get(rows_option).value_or(reports::RowKind::Task);
    write_text_file(arguments.text("svg"), reports::timeline_svg(system, timeline, rows, spreads));
}

void write_schedule(const System& system, const sim::Timeline& timeline,
                    const PerTask<sim::TaskSpreads>& spreads, const Arguments& arguments, Console& console) {
    const bool has_only_histograms =
        !spreads.empty() && !arguments.has("timeline") && !wants_trace(arguments);
    if (timeline.is_cut_short && !has_only_histograms) {
        console.note("the schedule is too long to keep, so pictures and traces end at " +
                     time_text(timeline.end));
    }
    if (arguments.has("svg")) {
        write_picture(system, timeline, spreads, arguments, console);
    }
    if (arguments.has("chrome-trace")) {
        write_text_file(arguments.text("chrome-trace"), reports::chrome_trace(system, timeline));
    }
    if (arguments.has("sched-trace")) {
        console.notes(reports::write_sched_trace(system, timeline, arguments.text("sched-trace")));
    }
}

} // namespace

std::vector<Option> with_schedule_options(std::vector<Option> options) {
    options.insert(options.end(), {{"timeline", "", "draw the schedule in the terminal"},
                                   {"svg", "FILE", "draw the schedule as a picture"},
                                   rows_option,
                                   {"chrome-trace", "FILE", "write it as JSON for Perfetto"},
                                   {"sched-trace", "DIR", "write it for the tools of LITMUS^RT"}});
    return with_system_options(std::move(options));
}

std::size_t phases_wanted(const Arguments& arguments) {
    if (arguments.has("rows") && !arguments.has("svg")) {
        throw InputError("--rows goes with --svg");
    }
    if (arguments.has("timeline") && arguments.has("json")) {
        throw InputError("--timeline does not go with --json");
    }
    if (wants_trace(arguments)) {
        return 2'000'000;
    }
    return arguments.has("svg") || arguments.has("timeline") ? 20'000 : 0;
}

Exit print_simulation(const System& system, const Simulation& simulation, const Arguments& arguments,
                      Console& console) {

    std::string text = arguments.has("json") ? reports::simulation_json(system, simulation)
                                             : reports::simulation_text(system, simulation);
    if (simulation.timeline) {
        write_schedule(system, *simulation.timeline, simulation.spreads, arguments, console);
        text +=
            arguments.has("timeline") ? "\n" + reports::timeline_text(system, *simulation.timeline, "") : "";
    }
    console.print(text);
    return simulation.violations.empty() ? Exit::Done : Exit::Finding;
}

} // namespace rtlock::cli
