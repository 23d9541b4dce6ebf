#include "base/output_file.hpp"
#include "cli/common.hpp"
#include "reports/check/page.hpp"
#include "reports/check/text.hpp"
#include "reports/json.hpp"
#include "reports/result_files.hpp"

#include <algorithm>

namespace rtlock::cli {
namespace {

constexpr auto budget_option = whole_number<std::int64_t, 1, 1'000'000'000'000>(
    {"budget", "N", "schedules per task and protocol; default: 8000"});
std::optional<CheckOptions::Exhaustive> exhaustive_options(const Arguments& arguments, TimeUnit unit) {
    const auto time = [&](std::string_view text) { return parse_time(text, unit); };
    CheckOptions::Exhaustive exhaustive{arguments.parsed("grid", time), arguments.parsed("span", time)};
    exhaustive.most_schedules = arguments.get(budget_option).value_or(exhaustive.most_schedules);
    if (exhaustive.step == zero_time) {
        throw InputError("--grid must be positive");
    }
    if ((exhaustive.step || exhaustive.span) && !arguments.has("exhaustive")) {
        throw InputError("--grid and --span go with --exhaustive");
    }
    return arguments.has("exhaustive") ? std::optional{exhaustive} : std::nullopt;
}

Exit run_check(const Arguments& arguments, Console& console) {
    SystemFile loaded = load(arguments.operand("the system file"), arguments, console);
    const System& system = loaded.system;
    if (arguments.has("search") || arguments.has("exhaustive")) {
        loaded.trace.jobs.reset();
    }
    note_early_jobs(system, loaded.trace, console);
    if (loaded.trace.jobs && (arguments.has("budget") || arguments.has("seed"))) {
        console.note("the file lists its jobs, so --budget and --seed have no effect without --search");
    }
    const std::vector<Choice> choices = chosen_protocols(loaded, arguments, console);
    const CheckOptions options{
        .analysis = analysis_options(system, arguments),
        .budget = arguments.get(budget_option).value_or(CheckOptions::default_budget),
        .seed = chosen_seed(arguments),
        .threads = chosen_threads(arguments),
        .exhaustive = exhaustive_options(arguments, loaded.time_unit),
        .progress = [&](std::size_t done, std::size_t total) { console.progress("searching", done, total); },
    };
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
             {"exhaustive", "", "run every behaviour on a time grid; --budget then limits their number"},
             {"grid", "TIME", "its step; default: the largest that divides all times"},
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
