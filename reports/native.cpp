#include "reports/native.hpp"

#include "formats/overheads/overheads_file.hpp"
#include "reports/json_value.hpp"
#include "reports/table.hpp"
#include "reports/text.hpp"

#include <fmt/format.h>

namespace rtlock::reports {

namespace {

std::vector<std::pair<std::string, native::Spread>> named_costs(const native::SchedulerCosts& scheduler) {
    std::vector<std::pair<std::string, native::Spread>> costs{{"context_switch", scheduler.context_switch},
                                                              {"release", scheduler.release}};
    if (scheduler.migration) {
        costs.emplace_back("migration", *scheduler.migration);
    }
    return costs;
}

std::string scheduler_costs_text(const native::SchedulerCosts& scheduler) {
    Table table{{left("scheduler"), {"mean"}, {"99%"}, {"max"}}};
    for (const auto& [name, spread] : named_costs(scheduler)) {
        table.add_row({name, short_time_text(spread.mean), short_time_text(spread.percentile99),
                       short_time_text(spread.most)});
    }
    return table.text();
}

} // namespace

std::string native_run_text(const NativeComparison& comparison) {
    const auto& [run, simulated, bound] = comparison;
    Table table{{left("task"),
                 {"jobs"},
                 {"misses"},
                 {"response"},
                 {"simulated"},
                 {"blocking"},
                 {"simulated"},
                 {"bound"},
                 {"migrations"},
                 left("cores")}};
    for (const TaskId task : run.system.tasks.ids()) {
        const sim::TaskSummary& real = run.measured.tasks[task];
        const sim::TaskSummary& ideal = simulated.run.tasks[task];
        table.add_row({run.system.tasks[task].name, std::to_string(real.jobs), std::to_string(real.misses),
                       short_time_text(real.response), short_time_text(ideal.response),
                       short_time_text(real.worst(bound.bound->measure)),
                       short_time_text(ideal.worst(bound.bound->measure)),
                       short_time_text(bound.verdict.blocking.total(task)), std::to_string(real.migrations),
                       fmt::format("{}", fmt::join(run.cores[task], ","))});
    }
    return fmt::format("{}; protocol {} on real threads, {}\n\n{}\nTimes are the most of any one job. "
                       "Measured ones include latencies that the bound does not.\n{}",
                       system_line(run.system), bound.protocol->name,
                       run.real_time ? "under SCHED_FIFO" : "WITHOUT REAL-TIME PRIORITIES", table.text(),
                       violations_text(run.violations));
}

std::string native_run_json(const NativeComparison& comparison) {
    const auto& [run, simulated, bound] = comparison;
    Json json{{"protocol", bound.protocol->name},
              {"real_time", run.real_time},
              {"violations", run.violations.size()}};
    for (const TaskId task : run.system.tasks.ids()) {
        const sim::TaskSummary& real = run.measured.tasks[task];
        json["tasks"].push_back({{"name", run.system.tasks[task].name},
                                 {"jobs", real.jobs},
                                 {"misses", real.misses},
                                 {"max_response_ns", real.response.ns()},
                                 {"measured_ns", real.worst(bound.bound->measure).ns()},
                                 {"simulated_ns", simulated.run.tasks[task].worst(bound.bound->measure).ns()},
                                 {"bound_ns", bound.verdict.blocking.total(task).ns()},
                                 {"migrations", real.migrations},
                                 {"cores", run.cores[task]}});
    }
    return dump(json);
}

std::string bench_text(const BenchScenario& scenario, std::span<const native::BenchResult> results,
                       const native::SchedulerCosts& scheduler) {
    Table table{{left("protocol"),
                 {"requests"},
                 {"overhead: mean"},
                 {"99%"},
                 {"max"},
                 {"blocking: mean"},
                 {"99%"},
                 {"max"},
                 {"failed"}}};
    for (const native::BenchResult& result : results) {
        std::vector<std::string> row{std::string{result.protocol->name}, std::to_string(result.requests)};
        for (const native::Spread& spread : {result.overhead, result.blocking}) {
            row.insert(row.end(), {short_time_text(spread.mean), short_time_text(spread.percentile99),
                                   short_time_text(spread.most)});
        }
        row.push_back(std::to_string(result.failures));
        table.add_row(row);
    }
    return fmt::format("{}, {}, demands {}, sections of {} held for {:g} of that\n\n{}\n{}",
                       counted(scenario.threads, "thread"), counted(scenario.replicas, "replica"),
                       fmt::join(scenario.demands, " "), time_text(scenario.length), scenario.cs_ratio,
                       table.text(), scheduler_costs_text(scheduler));
}

std::string bench_json(const BenchScenario& scenario, std::span<const native::BenchResult> results,
                       const native::SchedulerCosts& scheduler, std::size_t cores) {
    const auto spread_json = [](const native::Spread& spread) {
        return Json{{"mean_ns", spread.mean.ns()},
                    {"p99_ns", spread.percentile99.ns()},
                    {"max_ns", spread.most.ns()}};
    };
    Json json{{"version", overheads_format_version},
              {"threads", scenario.threads},
              {"cores", cores},
              {"replicas", scenario.replicas},
              {"demands", scenario.demands},
              {"length_ns", scenario.length.ns()},
              {"cs_ratio", scenario.cs_ratio}};
    for (const native::BenchResult& result : results) {
        json["overheads"][std::string{result.protocol->name}] =
            fmt::format("{}ns", result.overhead.percentile99.ns());
        json["results"].push_back({{"protocol", result.protocol->name},
                                   {"requests", result.requests},
                                   {"failures", result.failures},
                                   {"overhead", spread_json(result.overhead)},
                                   {"blocking", spread_json(result.blocking)}});
    }
    for (const auto& [name, spread] : named_costs(scheduler)) {
        json["scheduler"][name] = fmt::format("{}ns", spread.percentile99.ns());
        json["scheduler_results"][name] = spread_json(spread);
    }
    return dump(json);
}

} // namespace rtlock::reports
