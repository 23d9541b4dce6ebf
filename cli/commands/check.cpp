#include "base/output_file.hpp"
#include "cli/common.hpp"
#include "reports/check/page.hpp"
#include "reports/check/text.hpp"
#include "reports/json.hpp"
#include "reports/result_files.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::cli {
namespace {

constexpr auto budget_option = whole_number<std::int64_t, 1, 1'000'000'000'000>(
    {"budget", "N", "schedules per task and protocol; default: 8000, or fewer for a huge system"});
constexpr auto memory_option = whole_number<std::size_t, 1, 1'000'000'000>(
    {"memory", "MIB", "the most memory for the states of --exact; default: 2048"});

void require_one_method(const Arguments& arguments) {
    if (arguments.has("exact") && arguments.has("exhaustive")) {
        throw InputError("choose either --exact or --exhaustive");
    }
    if (arguments.has("grid") && !arguments.has("exact") && !arguments.has("exhaustive")) {
        throw InputError("--grid goes with --exact or --exhaustive");
    }
    if (arguments.has("span") && !arguments.has("exhaustive")) {
        throw InputError("--span goes with --exhaustive; --exact covers all time");
    }
    if ((arguments.has("memory") || arguments.has("in-file-order")) && !arguments.has("exact")) {
        throw InputError("--memory and --in-file-order go with --exact");
    }
}

/// A schedule costs as much as the system has steps.
std::int64_t default_budget_for(const System& system, Console& console) {
    constexpr std::int64_t usual_steps = 2000;
    constexpr std::int64_t least_budget = 200;
    std::int64_t steps = 0;
    for (const Task& task : system.tasks) {
        steps += std::ssize(task.body.steps());
    }
    if (steps <= 2 * usual_steps) {
        return CheckOptions::default_budget;
    }
    const std::int64_t budget = std::max(least_budget, CheckOptions::default_budget * usual_steps / steps);
    console.note(fmt::format(
        "the tasks have {} steps, so the search tries {} schedules for each; --budget changes that", steps,
        budget));
    return budget;
}

void add_grid_options(const Arguments& arguments, TimeUnit unit, Console& console, CheckOptions& options) {
    const auto time = [&](std::string_view text) { return parse_time(text, unit); };
    const std::optional<Time> grid = arguments.parsed("grid", time);
    if (grid == zero_time) {
        throw InputError("--grid must be positive");
    }
    if (arguments.has("exhaustive")) {
        CheckOptions::Exhaustive exhaustive{grid, arguments.parsed("span", time)};
        exhaustive.most_schedules = arguments.get(budget_option).value_or(exhaustive.most_schedules);
        options.exhaustive = exhaustive;
    } else if (arguments.has("exact")) {
        constexpr unsigned mebibyte_bits = 20;
        const std::optional<std::size_t> mebibytes = arguments.get(memory_option);
        options.budget = CheckOptions::default_budget;
        options.exact = {
            .grid = grid,
            .reorders = !arguments.has("in-file-order"),
            .most_states = arguments.get(budget_option),
            .most_bytes = mebibytes ? *mebibytes << mebibyte_bits : sim::ExplorationLimits::default_bytes,
            .progress = [&console](const Protocol& protocol, std::int64_t states, std::int64_t waiting) {
                console.progress(fmt::format("exploring {}: {} states, {} still to follow", protocol.name,
                                             states, waiting));
            }};
    }
}

Exit run_check(const Arguments& arguments, Console& console) {
    require_one_method(arguments);
    SystemFile loaded = load(arguments.operand("the system file"), arguments, console);
    const System& system = loaded.system;
    if (arguments.has("search") || arguments.has("exhaustive") || arguments.has("exact")) {
        loaded.trace.jobs.reset();
    }
    note_early_jobs(system, loaded.trace, console);
    if (loaded.trace.jobs && (arguments.has("budget") || arguments.has("seed"))) {
        console.note("the file lists its jobs, so --budget and --seed have no effect without --search");
    }
    const std::vector<Choice> choices = chosen_protocols(loaded, arguments, console);
    CheckOptions options{
        .analysis = analysis_options(system, arguments),
        .budget =
            arguments.has("budget") ? *arguments.get(budget_option) : default_budget_for(system, console),
        .seed = chosen_seed(arguments),
        .threads = chosen_threads(arguments),

        .progress = [&](std::size_t done, std::size_t total) { console.progress("searching", done, total); },
    };
    add_grid_options(arguments, loaded.time_unit, console, options);
    if (arguments.has("out")) {
        make_folder(arguments.text("out"));
    }

    const std::vector<ProtocolCheck> checks = check(choices, loaded.trace, options);
    const auto paths = arguments.has("out") ? reports::write_witnesses(system, checks, arguments.text("out"))
                                            : reports::WitnessPaths{};
    if (arguments.has("out")) {
        const std::filesystem::path page = std::filesystem::path{arguments.text("out")} / "index.html";
        write_text_file(page, reports::check_page(system, checks, paths));
        console.note("the witnesses are drawn in " + printable(page.string()));
    }
    console.print(arguments.has("json")
                      ? reports::check_json(system, checks, paths)
                      : reports::check_text(
                            system, checks, paths,
                            {options.analysis.explained, arguments.has("all"), console.shows_colour()}));
    return std::ranges::any_of(checks, &ProtocolCheck::has_finding) ? Exit::Finding : Exit::Done;
}

} // namespace

Command check_command() {
    return {
        "check",
        "SYSTEM",
        "prove that deadlines are met, or find a schedule that misses one",
        "Ranks the protocols as schedulable, undecided or unschedulable. For the best, it sets each task's "
        "bounds\n"
        "on response and blocking beside the worst that a search finds. If the file lists jobs, only those "
        "run.\n"
        "The status is 1 if a bound is exceeded or a monitor trips.",
        with_system_options(
            {protocols_option,
             bound_option,
             {"all", "", "print the detail of every protocol, and explanations in full"},
             {"out", "DIR", "write each witness there as a file that replays, and a page that draws them"},
             {"explain", "TASK", "tell in words how that task is blocked"},
             budget_option,
             {"search", "", "search even if the file lists jobs"},
             {"exact", "", "explore every state on a time grid; --budget then limits their number"},
             {"grid", "TIME", "that grid's step; default: the largest that divides all times"},
             memory_option,
             {"in-file-order", "", "let --exact take the events of one instant only in the file's order"},
             {"exhaustive", "",
              "run every schedule on the grid, over a short span; --budget then limits their number"},
             {"span", "TIME", "its last release; default: the sum of the WCETs"},
             test_option,
             responses_option,
             seed_option,
             threads_option}),
        {"configs/demo.yaml -p fifo-spin,omip --explain brake", "configs/demo.yaml -p omip --out witnesses",
         "configs/counterexamples/omip-lp-schedcat.yaml --bound all"},
        run_check};
}

} // namespace rtlock::cli
