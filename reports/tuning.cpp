#include "reports/tuning.hpp"

#include "experiments/tuning/rating.hpp"
#include "reports/json_value.hpp"
#include "reports/table.hpp"
#include "reports/text.hpp"
#include "workloads/model/priority_rule.hpp"

#include <cmath>
#include <fmt/format.h>

namespace rtlock::reports {
namespace {

struct Change {
    std::string_view kind;
    std::string name; ///< Of the task or the resource.
    Json from;
    Json to;
    std::string words;
};

/// As the user numbers it. Null under a scheduler that does not read it.
Json stated_priority(const System& system, TaskId task, PriorityOrder order) {
    const std::optional<std::int64_t>& priority = system.tasks[task].priority;
    if (!priority || system.scheduler != Scheduler::FixedPriority) {
        return {};
    }
    return order == PriorityOrder::HighFirst ? -*priority : *priority;
}

/// "above b", by the nearest task that it has passed.
std::string new_place_text(const System& given, const System& tuned, TaskId task) {
    const PriorityRule before{given};
    const PriorityRule after{tuned};
    TaskId nearest;
    const auto distance = [&](TaskId other) {
        return std::pair{tuned.tasks[other].cluster != tuned.tasks[task].cluster,
                         std::max(after.rank(other), after.rank(task)) -
                             std::min(after.rank(other), after.rank(task))};
    };
    for (const TaskId other : tuned.tasks.ids()) {
        if (other != task &&
            (before.key(other) <=> before.key(task)) != (after.key(other) <=> after.key(task)) &&
            (!nearest || distance(other) < distance(nearest))) {
            nearest = other;
        }
    }
    return nearest ? fmt::format(", {} {}", after.key(task) < after.key(nearest) ? "above" : "below",
                                 printable(tuned.tasks[nearest].name))
                   : "";
}

void add_task_changes(const SystemFile& loaded, const tuning::Tuning& tuning, std::vector<Change>& changes) {
    const System& given = loaded.system;
    const System& tuned = tuning.system;
    for (const TaskId id : given.tasks.ids()) {
        const Task& from = given.tasks[id];
        const Task& to = tuned.tasks[id];
        if (from.cluster != to.cluster) {
            changes.push_back({"cluster", to.name, from.cluster.index(), to.cluster.index(),
                               fmt::format("move {} from cluster {} to {}", printable(to.name),
                                           from.cluster.index(), to.cluster.index())});
        }
    }
    if (given.scheduler != tuned.scheduler) {
        const std::string_view from = scheduler_names.of(given.scheduler);
        changes.push_back({"scheduler", "", from, "fp",
                           fmt::format("use fp in place of {}, with the priorities below", from)});
    }
    for (const TaskId id : given.tasks.ids()) {
        const Json from = stated_priority(given, id, loaded.priority_order);
        const Json to = stated_priority(tuned, id, loaded.priority_order);
        const bool is_reranked = tuning.reranked.contains(id);
        if (from != to && (is_reranked || given.scheduler == tuned.scheduler)) {
            const std::string& name = given.tasks[id].name;
            changes.push_back(
                {"priority", name, from, to,
                 fmt::format("give {} the priority {}{}", printable(name), to.dump(),
                             is_reranked ? new_place_text(given, tuned, id) : ", to make room")});
        }
    }
}

std::vector<Change> changes_of(const SystemFile& loaded, const tuning::Tuning& tuning) {
    const System& given = loaded.system;
    const System& tuned = tuning.system;
    std::vector<Change> changes;
    if (const std::uint32_t from = given.platform.all_processors(), to = tuned.platform.all_processors();
        from != to) {
        changes.push_back({"processors", "", from, to,
                           fmt::format("use {} in place of {}", counted(to, "processor"), from)});
    }
    if (given.protocol != tuned.protocol && !given.protocol.empty()) {
        changes.push_back({"protocol", "", given.protocol, tuned.protocol,
                           fmt::format("use {} in place of {}", tuned.protocol, printable(given.protocol))});
    }
    add_task_changes(loaded, tuning, changes);
    for (const ResourceId id : given.resources.ids()) {
        const Resource& from = given.resources[id];
        const Resource& to = tuned.resources[id];
        if (from.host != to.host && to.host) {
            changes.push_back(
                {"host", to.name, from.host ? Json(from.host.index()) : Json(), to.host.index(),
                 fmt::format("run the sections on {} on processor {}", printable(to.name), to.host.index())});
        }
        if (from.host && !to.host) {
            changes.push_back({"host", to.name, from.host.index(), Json(),
                               fmt::format("leave the host of {} to the default", printable(to.name))});
        }
        if (from.wait != to.wait && to.wait) {
            changes.push_back({"wait", to.name, from.wait ? Json(wait_names.of(*from.wait)) : Json(),
                               wait_names.of(*to.wait),
                               fmt::format("{} for {}", wait_names.of(*to.wait), printable(to.name))});
        }
    }
    return changes;
}

void add_figures(std::vector<std::string>& row, const BoundResult* result, const Task& task, TaskId id) {
    if (result == nullptr || !task.has_deadline()) {
        row.insert(row.end(), 2, "-");
        return;
    }
    const double slack = tuning::relative_slack(*result, id).value_or(0);
    const bool is_bounded = std::isfinite(slack);
    row.push_back(is_bounded ? bound_text(result->verdict.response_bounds[id], task.deadline) : "no bound");
    row.push_back(is_bounded ? relative_slack_text(slack) : "-");
}

std::string slack_table(const SystemFile& loaded, const tuning::Tuning& tuning) {
    const System& given = loaded.system;
    constexpr auto right = Table::Align::Right;
    const bool ranks = !tuning.reranked.empty();
    std::vector<Table::Column> columns{left("task"), {"deadline"}};
    for (const char* side : {"before", "after"}) {
        columns.insert(columns.end(), {{"cluster", right, side}, {"priority"}, {"response"}, {"slack"}});
        columns.erase(columns.end() - 3, columns.end() - (ranks ? 3 : 2));
    }
    Table table{columns};
    for (const TaskId id : given.tasks.ids()) {
        std::vector<std::string> row{given.tasks[id].name, deadline_text(given.tasks[id])};
        for (const auto& [system, result] : {std::pair{&given, tuning.before ? &*tuning.before : nullptr},
                                             {&tuning.system, &tuning.after}}) {
            const Task& task = system->tasks[id];
            row.push_back(std::to_string(task.cluster.index()));
            if (ranks) {
                const Json priority = stated_priority(*system, id, loaded.priority_order);
                row.push_back(priority.is_null() ? "-" : priority.dump());
            }
            add_figures(row, result, task, id);
        }
        table.add_row(row);
    }
    return table.text("  ");
}

std::string answer_text(const System& given, const tuning::Tuning& tuning, std::size_t changes) {
    const System& tuned = tuning.system;
    const std::string under = !tuning.after.protocol->ignores_locks()
                                  ? fmt::format(" under {}", tuning.after.protocol->name)
                              : given.resources.empty() ? ""
                                                        : " with its locks ignored";
    const double slack = tuning::rating_of(tuning.after).least_slack;
    if (tuning.passes()) {
        const std::string verdict =
            tuning.after.verdict.schedulable ? "is schedulable" : "passes the analysis";
        return fmt::format(
            "{} the system {}{}{}, with a least slack of {} of a deadline.{}",
            changes == 0 ? "As it is,"
                         : fmt::format("With {},", counted(static_cast<std::int64_t>(changes), "change")),
            verdict, under, assuming_text(given), relative_slack_text(slack),
            tuning.after.verdict.schedulable ? ""
                                             : " It has no verdict, since rtlock cannot model " +
                                                   listed_in_words(given.caveats.unmodelled) + ".");
    }
    std::vector<std::string> failing;
    for (const TaskId id : tuned.tasks.ids()) {
        if (tuned.tasks[id].may_miss_with(tuning.after.verdict.response_bounds[id])) {
            failing.push_back(printable(tuned.tasks[id].name));
        }
    }
    return fmt::format("No schedulable design was found. In the nearest{}, {} may still miss a deadline. "
                       "'rtlock analyze --slack' tells what else would have to change.",
                       under.empty() ? "" : "," + under,
                       failing.empty() ? "a task" : first_few_in_words(failing, 6));
}

Json side_json(const System& system, const BoundResult* result, TaskId id, PriorityOrder order) {
    const Task& task = system.tasks[id];
    const double slack = result != nullptr ? tuning::relative_slack(*result, id).value_or(NAN) : NAN;
    return {{"cluster", task.cluster.index()},
            {"priority", stated_priority(system, id, order)},
            {"response_ns", result != nullptr && result->verdict.response_bounds[id] != never
                                ? Json(result->verdict.response_bounds[id].ns())
                                : Json()},
            {"slack", std::isfinite(slack) ? Json(slack) : Json()}};
}

} // namespace

std::string relative_slack_text(double slack) {
    return std::isfinite(slack) ? fmt::format("{:.1f}%", std::floor(slack * 1000 + 1e-9) / 10) : "no bound";
}

std::string tuning_text(const SystemFile& loaded, const tuning::Tuning& tuning, const std::string& file) {
    const System& given = loaded.system;
    constexpr std::size_t width = 110;
    const std::vector<Change> changes = changes_of(loaded, tuning);
    std::string text =
        fmt::format("{}\n\n{}\n", system_line(tuning.system),
                    fmt::join(wrapped(answer_text(given, tuning, changes.size()), width), "\n"));
    for (const Change& change : changes) {
        text += fmt::format("  {}\n", change.words);
    }
    text += "\n" + slack_table(loaded, tuning);
    text += "\nslack: the deadline less the bound on the response, as a share of the deadline.\n";
    if (tuning.before && tuning.before->protocol != tuning.after.protocol) {
        text += fmt::format("before: under {}.\n", tuning.before->protocol->name);
    }
    return text + fmt::format("{} {}{}\n", counted(tuning.candidates, "candidate"),
                              tuning.was_stopped ? "before the interruption" : "tried",
                              file.empty() ? "; --out FILE writes the result."
                                           : fmt::format("; the result is {}.", printable(file)));
}

std::string tuning_json(const SystemFile& loaded, const tuning::Tuning& tuning) {
    const System& given = loaded.system;
    const double slack = tuning::rating_of(tuning.after).least_slack;
    Json json{{"protocol", tuning.after.protocol->name},
              {"schedulable", tuning.after.verdict.schedulable},
              {"least_slack", std::isfinite(slack) ? Json(slack) : Json()},
              {"processors", tuning.system.platform.all_processors()},
              {"candidates", tuning.candidates},
              {"interrupted", tuning.was_stopped},
              {"assumptions", given.caveats.assumptions},
              {"unmodelled", given.caveats.unmodelled},
              {"changes", Json::array()}};
    for (const Change& change : changes_of(loaded, tuning)) {
        json["changes"].push_back({{"kind", change.kind},
                                   {"name", change.name.empty() ? Json() : Json(change.name)},
                                   {"from", change.from},
                                   {"to", change.to}});
    }
    for (const TaskId id : given.tasks.ids()) {
        json["tasks"].push_back(
            {{"name", given.tasks[id].name},
             {"before",
              side_json(given, tuning.before ? &*tuning.before : nullptr, id, loaded.priority_order)},
             {"after", side_json(tuning.system, &tuning.after, id, loaded.priority_order)}});
    }
    return dump(json);
}

} // namespace rtlock::reports
