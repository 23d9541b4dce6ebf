#include "base/output_file.hpp"
#include "cli/common.hpp"
#include "reports/tuning.hpp"

#include <csignal>
#include <filesystem>
#include <fmt/format.h>

namespace rtlock::cli {
namespace {

constexpr auto candidates_option =
    whole_number<std::int64_t, 1, 10'000'000>({"budget", "N", "candidates to try; default: 4000"});

std::atomic<bool> is_interrupted;

/// While it lives, Ctrl-C only sets the flag.
class Interruption {
public:
    Interruption() {
        is_interrupted = false;
        before_ = std::signal(SIGINT, [](int) { is_interrupted = true; });
    }
    Interruption(const Interruption&) = delete;
    Interruption& operator=(const Interruption&) = delete;
    ~Interruption() { std::signal(SIGINT, before_); }

private:
    void (*before_)(int) = nullptr;
};

std::set<TaskId> tasks_in(const System& system, std::string_view list) {
    std::set<TaskId> tasks;
    const bool are_all = list == "all" && std::ranges::count(system.tasks, "all", &Task::name) == 0;
    for (const TaskId task : are_all ? system.tasks.ids() : IdRange<TaskId>{0}) {
        tasks.insert(task);
    }
    for (const std::string& name : are_all ? std::vector<std::string>{} : comma_separated(list)) {
        tasks.insert(system.task_named(name));
    }
    return tasks;
}

/// "a+b,c+d+e".
std::vector<std::vector<TaskId>> groups_in(const System& system, std::string_view list) {
    std::vector<std::vector<TaskId>> groups;
    for (std::string group : comma_separated(list)) {
        if (group.find('+') == std::string::npos) {
            throw InputError(fmt::format("{} is only one task; join the tasks of a group with +, as in a+b",
                                         in_quotes(group)));
        }
        std::ranges::replace(group, '+', ',');
        std::ranges::transform(comma_separated(group), std::back_inserter(groups.emplace_back()),
                               [&](const std::string& name) { return system.task_named(name); });
    }
    return groups;
}

/// "a=0,b=1".
std::vector<std::pair<TaskId, ClusterId>> placements_in(const System& system, std::string_view list) {
    std::vector<std::pair<TaskId, ClusterId>> placements;
    for (const std::string& item : comma_separated(list)) {
        const std::size_t mark = item.rfind('=');
        if (mark == std::string::npos) {
            throw InputError(fmt::format("{} needs a cluster, as in a=0", in_quotes(item)));
        }
        const std::int64_t cluster = parse_decimal(trimmed(item.substr(mark + 1)), 0);
        if (cluster >= limits::processors) {
            throw InputError(fmt::format("there is no cluster {}", cluster));
        }
        placements.emplace_back(system.task_named(trimmed(item.substr(0, mark))),
                                ClusterId{static_cast<std::size_t>(cluster)});
    }
    return placements;
}

tuning::Constraints constraints_of(const System& system, const Arguments& arguments) {
    const auto parsed = [&](const char* option, auto parse) {
        const auto value =
            arguments.parsed(option, [&](std::string_view text) { return parse(system, text); });
        return value.value_or(typename decltype(value)::value_type{});
    };
    return {parsed("keep-cluster", tasks_in), parsed("keep-priority", tasks_in),
            parsed("place", placements_in), parsed("together", groups_in), parsed("apart", groups_in)};
}

/// Whether a protocol fits can depend on the design, so the tuner finds that out.
std::vector<const Protocol*> protocols_to_try(const SystemFile& loaded, const Arguments& arguments) {
    const System& system = loaded.system;
    const std::string own = !system.protocol.empty()   ? system.protocol
                            : system.resources.empty() ? "none"
                                                       : "all";
    const std::string names = arguments.text("protocol", own);
    std::vector<const Protocol*> protocols =
        arguments.has("protocol") ? protocols_named(names)
                                  : loaded.protocol_line.locate([&] { return protocols_named(names); });
    if (lower_case(names) == "all") {
        std::erase_if(protocols, [](const Protocol* protocol) { return protocol->ignores_locks(); });
    }
    return protocols;
}

Exit run_tune(const Arguments& arguments, Console& console) {
    const std::string& file = arguments.operand("the system file");
    const std::string target = arguments.text("out");
    if (std::error_code ignored; std::filesystem::equivalent(file, target, ignored)) {
        throw InputError(printable(target) +
                         ": writing onto the given file would lose its comments and its design");
    }
    const SystemFile loaded = load(file, arguments, console);
    const System& given = loaded.system;
    if (loaded.trace.jobs) {
        console.note("the file's listed jobs play no part, and are left out of the result");
    }
    const std::int64_t budget = arguments.get(candidates_option).value_or(tuning::Options::default_budget);
    const Interruption interruption;
    const tuning::Tuning tuning = tuning::tune(
        given, {.protocols = protocols_to_try(loaded, arguments),
                .constraints = constraints_of(given, arguments),
                .aim = arguments.has("fewest-changes") ? tuning::Aim::FewestChanges : tuning::Aim::MostSlack,
                .minimises_processors = arguments.has("min-processors"),
                .budget = budget,
                .seed = chosen_seed(arguments),
                .threads = chosen_threads(arguments),
                .progress =
                    [&](const tuning::Progress& now) {
                        console.progress(fmt::format(
                            "tuning on {} processors: {} of {} candidates, least slack {}", now.processors,
                            now.candidates, budget, reports::relative_slack_text(now.least_slack)));
                    },
                .stop = &is_interrupted});
    if (arguments.has("out")) {
        write_text_file(target, system_yaml(tuning.system));
        if (loaded.priority_order == PriorityOrder::HighFirst) {
            console.note(printable(target) + " has the priorities negated, so that lower ones run first; "
                                             "read it without --priority-order");
        }
    }
    console.print(arguments.has("json") ? reports::tuning_json(loaded, tuning)
                                        : reports::tuning_text(loaded, tuning, target));
    return Exit::Done;
}

} // namespace

Command tune_command() {
    return {"tune",
            "SYSTEM",
            "search for a placement, priorities and protocol that meet all deadlines",
            "Seeks the design with the greatest least slack, and says what it changed. If none passes, it "
            "gives the\n"
            "nearest. Ctrl-C keeps the best so far. TASKS is a list with commas, or 'all'.",
            with_system_options(
                {protocols_option,
                 {"out", "FILE", "write the tuned system there"},
                 {"fewest-changes", "", "seek the fewest changes that are enough, and not the most slack"},
                 {"min-processors", "", "seek the fewest processors that are enough"},
                 {"keep-cluster", "TASKS", "leave these where they are"},
                 {"keep-priority", "TASKS", "leave these their priorities"},
                 {"place", "A=N,...", "put these tasks in these clusters"},
                 {"together", "A+B,...", "keep the tasks of each group in one cluster"},
                 {"apart", "A+B,...", "keep the tasks of each group in different clusters"},
                 candidates_option,
                 seed_option,
                 threads_option}),
            {"configs/demo.yaml -p fifo-spin --out tuned.yaml",
             "configs/demo.yaml -p fifo-spin --fewest-changes --keep-cluster injector",
             "configs/demo.yaml -p omip,gipp --min-processors"},
            run_tune};
}

} // namespace rtlock::cli
