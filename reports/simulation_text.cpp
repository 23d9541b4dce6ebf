#include "base/time_text.hpp"
#include "reports/lock_report.hpp"
#include "reports/table.hpp"
#include "reports/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::reports {
namespace {

std::string origin_text(const Simulation& simulation) {
    if (simulation.protocol == nullptr) {
        return "as recorded";
    }
    if (!simulation.horizon) {
        return fmt::format("protocol {}; the listed jobs", simulation.protocol->name);
    }
    return fmt::format("protocol {}; releases before {}{}", simulation.protocol->name,
                       time_text(simulation.horizon->until),
                       simulation.horizon->covers_hyperperiod ? " (a hyperperiod)" : "");
}

/// A figure that a trace does not record has no column.
std::string tasks_text(const System& system, const Simulation& simulation) {
    std::vector<Table::Column> columns{left("task"), {"jobs"}, {"misses"}, {"response"}};
    if (simulation.knows_blocking) {
        columns.insert(columns.end(), {{"s-oblivious"}, {"s-aware"}, {"spin"}});
    }
    if (simulation.knows_preemptions) {
        columns.insert(columns.end(), {{"preemptions"}, {"migrations"}});
    }
    Table table{columns};
    for (const TaskId id : system.tasks.ids()) {
        const sim::TaskSummary& task = simulation.run.tasks[id];
        std::vector<std::string> row{system.tasks[id].name, std::to_string(task.jobs),
                                     std::to_string(task.misses), short_time_text(task.response)};
        if (simulation.knows_blocking) {
            row.insert(row.end(), {short_time_text(task.pi_oblivious), short_time_text(task.pi_aware),
                                   short_time_text(task.spin)});
        }
        if (simulation.knows_preemptions) {
            row.insert(row.end(), {std::to_string(task.preemptions), std::to_string(task.migrations)});
        }
        table.add_row(row);
    }
    return table.text();
}

std::string beside_recorded_text(const System& system, const Simulation& simulation) {
    const sim::RunSummary& recorded = *simulation.recorded;
    Table table{{left("task"), {"recorded: misses"}, {"response"}, {"simulated: misses"}, {"response"}}};
    for (const TaskId id : system.tasks.ids()) {
        table.add_row({system.tasks[id].name, std::to_string(recorded.tasks[id].misses),
                       short_time_text(recorded.tasks[id].response),
                       std::to_string(simulation.run.tasks[id].misses),
                       short_time_text(simulation.run.tasks[id].response)});
    }
    return table.text();
}

std::string jobs_text(const System& system, std::span<const sim::JobRecord> jobs, bool knows_blocking) {
    const auto blocking = [&](Time time) { return knows_blocking ? time_text(time) : "?"; };
    Table table{{left("task"),
                 {"release"},
                 {"completion"},
                 {"response"},
                 {"s-oblivious"},
                 {"s-aware"},
                 {"spin"},
                 left("")}};
    for (const sim::JobRecord& job : jobs) {
        const Task& task = system.tasks[job.task];
        table.add_row({task.name, time_text(job.release), time_text(job.completion),
                       time_text(job.response()), blocking(job.pi_oblivious), blocking(job.pi_aware),
                       blocking(job.spin), job.response() > task.deadline ? "miss" : ""});
    }
    return table.text();
}

std::string percentiles_text(const System& system, const PerTask<sim::TaskSpreads>& spreads) {
    std::vector<Table::Column> columns{left("task")};
    for (const char* figure : {"response", "blocking"}) {
        for (const std::int64_t thousandths : shown_quantiles) {
            columns.push_back({decimal_text(thousandths, 1) + "%", Table::Align::Right,
                               thousandths == shown_quantiles.front() ? figure : ""});
        }
    }
    Table table{columns};
    for (const TaskId id : spreads.ids()) {
        std::vector<std::string> row{system.tasks[id].name};
        for (const sim::Spread* spread : {&spreads[id].response, &spreads[id].blocking}) {
            for (const std::int64_t thousandths : shown_quantiles) {
                row.push_back(spread->counts().empty() ? "-" : bound_text(spread->quantile(thousandths)));
            }
        }
        table.add_row(row);
    }
    return table.text() + "\nThat share of the jobs takes no longer, rounded up. Blocking is s-oblivious "
                          "pi-blocking plus spinning.\n";
}

std::string events_text(const System& system, std::span<const sim::EventLog::Entry> events) {
    Table table{{{"time"}, left("task"), left("event"), left("")}};
    for (const sim::EventLog::Entry& event : events) {
        std::string detail = event.processor ? fmt::format("processor {}", event.processor.index())
                                             : claims_text(system, event.claims);
        detail += event.replicas.empty() ? "" : fmt::format(": replica {}", fmt::join(event.replicas, ", "));
        table.add_row({time_text(event.time), system.tasks[event.task].name,
                       std::string{sim::event_names.of(event.kind)}, detail});
    }
    return table.text();
}

} // namespace

std::string system_line(const System& system) {
    const Platform& platform = system.platform;
    std::string shape;
    if (platform.clusters() > 1) {
        shape = platform.cluster_size == 1 ? " (partitioned)"
                                           : fmt::format(" (clusters of {})", platform.cluster_size);
    } else if (platform.processors > 1) {
        shape = " (global)";
    }
    if (platform.dedicated != 0) {
        shape += fmt::format(" and {} for critical sections", platform.dedicated);
    }
    if (!platform.speeds.empty()) {
        const auto [slowest, fastest] = std::ranges::minmax(platform.speeds);
        const auto text = [](Speed speed) { return decimal_text(millionths_of(speed), speed_decimals); };
        shape += slowest == fastest ? " at speed " + text(slowest)
                                    : fmt::format(" at speeds {} to {}", text(slowest), text(fastest));
    }
    return fmt::format("{} on {}{}, {}{}{}", counted(std::ssize(system.tasks), "task"),
                       counted(platform.processors, "processor"), shape, scheduler_names.of(system.scheduler),
                       system.ties == Ties::Fifo ? " with ties in order of arrival" : "",
                       platform.overheads.any() ? ", with overheads" : "");
}

std::string violations_text(std::span<const sim::Violation> violations) {
    std::string text;
    for (const sim::Violation& violation : violations) {
        const std::string what = violation.monitor == "deadlock"
                                     ? "DEADLOCK"
                                     : fmt::format("INVARIANT BROKEN ({})", violation.monitor);
        text += fmt::format("{} at {}: {}\n", what, time_text(violation.time), violation.detail);
    }
    return text;
}

std::string simulation_text(const System& system, const Simulation& simulation) {
    const std::string table = tasks_text(system, simulation);
    std::string text = fmt::format(
        "{}; {}\n\n{}\nTimes are the most of any one job{}.{}\n",
        simulation.knows_blocking ? system_line(system) : counted(std::ssize(system.tasks), "task"),
        origin_text(simulation), table,
        simulation.knows_blocking ? "; s-oblivious and s-aware are its pi-blocking" : "",
        table.find(" ~") != std::string::npos ? " ~ marks a rounded time." : "");
    if (simulation.trace != nullptr && simulation.protocol == nullptr) {
        text += lock_report_text(*simulation.trace);
    }
    if (!simulation.spreads.empty()) {
        text += "\n" + percentiles_text(system, simulation.spreads);
    }
    if (simulation.recorded) {
        text += "\n" + beside_recorded_text(system, simulation);
    }
    if (simulation.jobs) {
        text += "\n" + jobs_text(system, *simulation.jobs, simulation.knows_blocking);
    }
    if (simulation.events) {
        text += "\n" + events_text(system, *simulation.events);
    }
    return text + violations_text(simulation.violations);
}

} // namespace rtlock::reports
