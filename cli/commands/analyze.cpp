#include "cli/common.hpp"
#include "reports/json.hpp"
#include "reports/result_files.hpp"

namespace rtlock::cli {
namespace {

Exit run_analyze(const Arguments& arguments, Console& console) {
    const SystemFile loaded = load(arguments.operand("the system file"), arguments, console);
    const System& system = loaded.system;
    const AnalysisOptions options = analysis_options(system, arguments);
    const std::vector<BoundResult> results = analyze(chosen_protocols(loaded, arguments, console), options);
    if (arguments.has("write-lp")) {
        reports::write_programs(system, results, arguments.text("write-lp"));
    }
    std::vector<slack::Slack> slacks;
    for (const BoundResult& result : arguments.has("slack") ? results : std::span<const BoundResult>{}) {
        console.progress("finding the slack", slacks.size(), results.size());
        slacks.push_back(slack::slack_of(system, result, options, chosen_threads(arguments)));
    }
    console.print(arguments.has("json") ? reports::analysis_json(system, results, slacks)
                                        : reports::analysis_text(system, results, options, slacks));
    return Exit::Done;
}

} // namespace

Command analyze_command() {
    return {"analyze",
            "SYSTEM",
            "bound response times and blocking, and say whether deadlines are met",
            "Bounds each task's blocking and response time, and names the tasks that may miss a deadline.",
            with_system_options(
                {protocols_option,
                 bound_option,
                 test_option,
                 responses_option,
                 {"explain", "TASK", "list what makes up its blocking and its response time"},
                 {"slack", "", "tell how much each time may grow or must shrink, and what to shorten"},
                 threads_option,
                 {"write-lp", "DIR", "write the LP of each task's blocking there"}}),
            {"configs/demo.yaml -p omip --bound all", "configs/demo.yaml -p fifo-spin --explain brake",
             "configs/demo.yaml -p fifo-spin --slack",
             "configs/demo.yaml -p omlp-global --cluster-size 4 --bound per-task --responses iterate"},
            run_analyze};
}

} // namespace rtlock::cli
