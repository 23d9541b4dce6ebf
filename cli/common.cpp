#include "cli/common.hpp"

#include "base/limits.hpp"
#include "base/output_file.hpp"
#include "base/parallel.hpp"
#include "experiments/measured_overheads.hpp"
#include "reports/json.hpp"

#include <fmt/format.h>

namespace rtlock::cli {
namespace {

constexpr auto processors_option = whole_number<std::uint32_t, 1, limits::processors>(
    {"processors", "N", "override or complete the file's platform"});
constexpr auto cluster_size_option =
    whole_number<std::uint32_t, 1, limits::processors>({"cluster-size", "N", "processors per cluster"});
constexpr auto scheduler_option =
    one_of<scheduler_names>({"scheduler", "NAME", "edf, fp, rm, dm, fifo or fl"});
constexpr TypedOption<TimeUnit> time_unit_option{{"time-unit", "UNIT", "of bare numbers: ns, us, ms or s"},
                                                 parse_time_unit};
constexpr auto set_option = whole_number<std::size_t, 1, limits::items>(
    {"set", "N", "which task set of a SchedCAT test point, or sheet of a workbook, from 1"});
constexpr TypedOption<std::vector<std::string>> columns_option{
    {"columns", "A,B,...", "the titles of a table without a header; - skips a column"}, comma_separated};
constexpr TypedOption<std::vector<std::string>> ignore_columns_option{
    {"ignore-columns", "A,B,...", "columns or attributes that have no bearing on the verdict"},
    comma_separated};
constexpr auto priority_order_option = one_of<priority_order_names>(
    {"priority-order", "ORDER", "low-first, or high-first if larger numbers run first"});
constexpr auto partition_option =
    one_of<fit_names>({"partition", "FIT", "assign clusters anew: worst-fit, first-fit or best-fit"});
constexpr auto ties_option = one_of<ties_names>(
    {"ties", "ORDER", "of equal priorities: file-order, or fifo for the order of arrival"});

/// "1.2" or "20%".
Scale parse_margin(std::string_view text) {
    constexpr auto one = static_cast<std::int64_t>(Scale::One);
    const std::int64_t factor = text.ends_with('%')
                                    ? one + parse_decimal(text.substr(0, text.size() - 1), scale_decimals - 2)
                                    : parse_decimal(text, scale_decimals);
    if (factor < one || factor > 10 * one) {
        throw InputError(in_quotes(text) + " is no factor from 1 to 10; for a fifth more, write 1.2 or 20%");
    }
    return Scale{factor};
}

constexpr TypedOption<Scale> margin_option{
    {"margin", "FACTOR", "scale the times that a trace has measured, as by 1.2 or 20%"}, parse_margin};
constexpr auto ticks_option =
    one_of<ticks_names>({"ticks", "KIND", "of an Amalthea model's runnables: worst (default) or mean"});
constexpr TypedOption<Time> label_locks_option{
    {"label-locks", "TIME", "lock each shared label of an Amalthea model for this long an access"},
    [](std::string_view text) { return parse_time(text, TimeUnit::Microseconds); }};

/// A table of SchedCAT's depends on the number of tasks, so it is applied later.
constexpr TypedOption<std::optional<Overheads>> overheads_option{
    {"overheads", "SOURCE", "each request's cost: table5, or a file from 'native bench' or SchedCAT"},
    [](std::string_view source) {
        const std::string name{source};
        return name != "table5" && is_schedcat_overheads(name) ? std::nullopt
                                                               : std::optional{load_overheads(name)};
    }};
constexpr OptionText scheduler_overheads_option{"scheduler-overheads", "FILE",
                                                "from 'native bench' or SchedCAT"};

const Protocol& one_protocol(const SystemFile& loaded, const Arguments& arguments) {
    const System& system = loaded.system;
    if (arguments.has("protocol")) {
        const std::string name = arguments.text("protocol");
        if (name == "all" || name.find(',') != std::string::npos) {
            throw InputError("this command runs one protocol; 'rtlock check' compares several");
        }
        return find_protocol(name);
    }
    if (!system.protocol.empty()) {
        return *loaded.protocol_line.locate([&] { return &find_protocol(system.protocol); });
    }
    if (!system.resources.empty()) {
        throw InputError("the system has locks but names no protocol; pass -p NAME (see 'rtlock protocols'), "
                         "or -p none to ignore them");
    }
    return find_protocol("none");
}

void note_missing_overheads(const System& system, const std::vector<Choice>& choices, Console& console) {
    std::vector<std::string_view> free_of_cost;
    for (const Choice& choice : choices) {
        if (!system.options.overheads.empty() && !choice.protocol->ignores_locks() &&
            !system.options.overheads.contains(choice.protocol->name)) {
            free_of_cost.push_back(choice.protocol->name);
        }
    }
    if (!free_of_cost.empty()) {
        console.note(
            fmt::format("no overhead is given for {}, so none is charged", fmt::join(free_of_cost, ", ")));
    }
}

} // namespace

std::vector<Option> with_overrides(std::vector<Option> options) {
    options.insert(options.end(),
                   {processors_option, cluster_size_option, scheduler_option, time_unit_option, set_option,
                    columns_option, ignore_columns_option, priority_order_option, ties_option,
                    partition_option, overheads_option, scheduler_overheads_option, margin_option,
                    ticks_option, label_locks_option});
    return options;
}

std::vector<Option> with_system_options(std::vector<Option> options) {
    options = with_overrides(std::move(options));
    options.emplace_back(json_option);
    return options;
}

LoadOptions load_options(const Arguments& arguments) {
    LoadOptions options;
    options.overrides.processors = arguments.get(processors_option);
    options.overrides.cluster_size = arguments.get(cluster_size_option);
    options.overrides.scheduler = arguments.get(scheduler_option);
    options.overrides.time_unit = arguments.get(time_unit_option);
    options.overrides.set = arguments.get(set_option);
    options.overrides.priority_order = arguments.get(priority_order_option);
    options.overrides.columns = arguments.get(columns_option).value_or(std::vector<std::string>{});
    options.overrides.ignored_columns =
        arguments.get(ignore_columns_option).value_or(std::vector<std::string>{});
    options.overrides.ties = arguments.get(ties_option);
    options.overrides.margin = arguments.get(margin_option);
    options.overrides.ticks = arguments.get(ticks_option);
    options.overrides.label_access = arguments.get(label_locks_option);
    options.overheads = arguments.get(overheads_option).value_or(std::nullopt);
    if (arguments.has("overheads") && !options.overheads) {
        options.overhead_files.push_back(arguments.text("overheads"));
    }
    if (arguments.has("scheduler-overheads") &&
        std::ranges::count(options.overhead_files, arguments.text("scheduler-overheads")) == 0) {
        options.overhead_files.push_back(arguments.text("scheduler-overheads"));
    }
    options.fit = arguments.get(partition_option);
    return options;
}

SystemFile load(const std::string& file, const Arguments& arguments, Console& console) {
    SystemFile loaded = load_system(file, load_options(arguments));
    console.notes(loaded.notes);
    return loaded;
}

Prepared chosen_protocol(const SystemFile& loaded, const Arguments& arguments, Console& console) {
    Prepared prepared = prepare(loaded.system, one_protocol(loaded, arguments));
    note_missing_overheads(loaded.system, {{prepared, {}}}, console);
    return prepared;
}

std::vector<Choice> chosen_protocols(const SystemFile& loaded, const Arguments& arguments, Console& console) {
    const System& system = loaded.system;
    std::string names = arguments.text("protocol", "all");
    if (!arguments.has("protocol") && (!system.protocol.empty() || system.resources.empty())) {
        names = one_protocol(loaded, arguments).name;
    }
    Selection selection = select_protocols(system, names, arguments.text("bound"));
    console.notes(selection.notes);
    note_missing_overheads(system, selection.choices, console);
    return std::move(selection.choices);
}

AnalysisOptions analysis_options(const System& system, const Arguments& arguments) {
    return {arguments.text("test"), arguments.get(responses_option),
            arguments.parsed("explain", [&](std::string_view name) { return system.task_named(name); })
                .value_or(TaskId{}),
            arguments.has("write-lp"), true};
}

std::uint64_t chosen_seed(const Arguments& arguments) {
    return arguments.get(seed_option).value_or(1);
}

unsigned chosen_threads(const Arguments& arguments) {
    return arguments.get(threads_option).value_or(available_threads());
}

void note_early_jobs(const System& system, const JobTrace& trace, Console& console) {
    if (const ListedJob* early = trace.jobs ? first_early_job(system, *trace.jobs) : nullptr) {
        const Task& task = system.tasks[early->task];
        console.note(fmt::format("the job of {} at {} {}", in_quotes(task.name), time_text(early->release),
                                 task.is_sporadic() ? "comes less than a period after the one before it"
                                                    : "is a second one, though the task runs once"));
    }
}

void write_or_print(const std::string& file, std::string_view text, Console& console) {
    if (file.empty() || file == "-") {
        console.print(text);
    } else {
        write_text_file(file, text);
    }
}

} // namespace rtlock::cli
