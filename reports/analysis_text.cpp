#include "base/time_text.hpp"
#include "reports/slack.hpp"
#include "reports/table.hpp"
#include "reports/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::reports {
namespace {

using analysis::Cause;

/// The causes that contribute, if there is more than one.
std::vector<Cause> causes_to_show(const System& system, const analysis::BlockingTerms& blocking) {
    std::vector<Cause> causes;
    for (std::size_t index = 0; index < analysis::cause_names.names.size(); ++index) {
        const auto cause = static_cast<Cause>(index);
        for (const TaskId task : system.tasks.ids()) {
            if (blocking.part(task, cause) != zero_time) {
                causes.push_back(cause);
                break;
            }
        }
    }
    return causes.size() > 1 ? causes : std::vector<Cause>{};
}

/// Rounded down, so that it never promises more than there is.
std::string slack_text(Time response, Time deadline) {
    if (response == never || deadline == no_deadline) {
        return "-";
    }
    return response <= deadline ? finding_text(deadline - response) : "-" + bound_text(response - deadline);
}

std::string bounds_table(const System& system, const analysis::Verdict& verdict, bool with_responses) {
    const std::vector<Cause> causes = causes_to_show(system, verdict.blocking);
    std::vector<Table::Column> columns{left("task"), {"cluster"}, {"wcet"},    {"response"},
                                       {"deadline"}, {"slack"},   {"blocking"}};
    for (const Cause cause : causes) {
        columns.push_back({std::string{analysis::cause_names.of(cause)}});
    }
    if (with_responses) {
        columns.push_back({"assumed response"});
    }
    Table table{columns};
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        const Time response = verdict.response_bounds[id];
        const auto figure = [&](Time bound) -> std::string {
            if (bound != never) {
                return bound_text(bound, task.deadline);
            }
            return task.is_background() ? "-" : "no bound";
        };
        std::vector<std::string> row{
            task.name,
            std::to_string(task.cluster.index()),
            time_text(task.wcet()),
            figure(response),
            deadline_text(task),
            slack_text(response, task.deadline),
            verdict.blocking_bound(id) == never ? figure(never) : bound_text(verdict.blocking.total(id))};
        for (const Cause cause : causes) {
            row.push_back(bound_text(verdict.blocking.part(id, cause)));
        }
        if (with_responses) {
            row.push_back(time_text(verdict.responses[id]));
        }
        table.add_row(row);
    }
    return table.text("  ");
}

std::string failing_tasks(const System& system, const BoundResult& result) {
    constexpr std::size_t most_named = 8;
    const analysis::Verdict& verdict = result.verdict;
    std::vector<std::string> late;
    std::vector<std::string> without;
    std::vector<std::string> conditional;
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        if (verdict.response_bounds[id] == never && !task.is_background()) {
            without.push_back(printable(task.name));
        } else if (task.may_miss_with(verdict.response_bounds[id])) {
            late.push_back(fmt::format("{} by up to {}", printable(task.name),
                                       bound_text(verdict.response_bounds[id] - task.deadline)));
        }
        if (verdict.premises[id] == analysis::Premise::NoMisses &&
            verdict.result != analysis::TestResult::Passed) {
            conditional.push_back(printable(task.name));
        }
    }
    std::string text =
        late.empty() ? "" : fmt::format("  May miss a deadline: {}.\n", first_few_in_words(late, most_named));
    if (!result.bound->is_best() && without.size() == system.tasks.size()) {
        return "  This bound assumes response times that are not shown to hold. The bound best goes on from "
               "there.\n";
    }
    if (!without.empty()) {
        text +=
            fmt::format("  No bound on the response of {}: the analysis cannot show that a backlog clears.\n",
                        first_few_in_words(without, most_named));
    }
    if (!conditional.empty()) {
        text += fmt::format("  The blocking of {} is bounded only while tasks without a response bound meet "
                            "their deadlines.\n",
                            first_few_in_words(conditional, most_named));
    }
    return text;
}

std::vector<std::string> row_of(const Instance& instance, const analysis::BlockingTerms::Entry& entry) {
    const auto& [cause, term] = entry;
    const TaskId task = term.section.task;
    const std::string nameless = cause == Cause::Overhead ? "scheduler" : "any";
    return {std::string{analysis::cause_names.of(cause)},
            task ? request_label(instance.system, term.section) : nameless,
            task && term.section.section != no_section
                ? claims_text(instance.system, instance.sections[task][term.section.section].claims)
                : "",
            std::to_string(term.count),
            time_text(term.length),
            time_text(term.total())};
}

std::string blocking_explanation(const Instance& instance, const analysis::BlockingTerms& blocking) {
    const std::string name = printable(instance.tasks[blocking.explained()].name);
    if (blocking.total(blocking.explained()) == analysis::too_long) {
        return fmt::format("\n  The blocking of {} has no bound.\n", name);
    }
    if (blocking.explanation().empty()) {
        return fmt::format("\n  No critical section can block {}.\n", name);
    }
    const std::string heading =
        fmt::format("\n  The {} of blocking of {}", time_text(blocking.total(blocking.explained())), name);
    Table table{{left("cause"), left("section"), left("resources"), {"times"}, {"length"}, {"total"}}};
    for (const analysis::BlockingTerms::Entry& entry : blocking.explanation()) {
        table.add_row(row_of(instance, entry));
    }
    return heading + " are made up of:\n" + table.text("    ");
}

std::string missing_response_explanation(const Instance& instance, const analysis::BlockingTerms& blocking) {
    const ClusterId cluster = instance.tasks[blocking.explained()].cluster;
    double work = 0;
    double blocked = 0;
    for (const TaskId id : instance.tasks.ids()) {
        if (const Task& task = instance.tasks[id]; task.cluster == cluster && task.is_sporadic()) {
            work += task.arrivals().utilization(instance.longest_execution(id));
            blocked += task.arrivals().utilization(std::min(blocking.total(id), longest_time) +
                                                   task.body.suspension());
        }
    }
    return fmt::format(
        "\n  Its response time has no bound. On {}, its cluster has a utilization of {:.2f}{}, or of "
        "{:.2f}\n  with each job's blocking bound{} as work. check looks for a real miss.\n",
        counted(instance.platform.cluster_size, "processor"), work,
        instance.platform.overheads.any() ? " with context switches" : "", work + blocked,
        instance.features.has(ModelFeature::Suspension) ? " and suspension" : "");
}

std::string response_explanation(const Instance& instance, const analysis::Verdict& verdict) {
    const TaskId task = verdict.blocking.explained();
    const analysis::ResponseParts& parts = verdict.explained_response;
    if (instance.tasks[task].is_background()) {
        return "  It is a background task, which is analysed only as a cause of blocking.\n";
    }
    if (verdict.response_bounds[task] == never && verdict.blocking_bound(task) == never) {
        return "  Nor has its response time. check looks for a real miss.\n";
    }
    if (verdict.response_bounds[task] == never) {
        return missing_response_explanation(instance, verdict.blocking);
    }
    const std::string heading =
        fmt::format("\n  Its response time of {}, by the method {}", time_text(verdict.response_bounds[task]),
                    analysis::method_names.of(verdict.methods[task]));
    if (parts.work.empty()) {
        return heading + ", follows from the load of its whole cluster.\n";
    }
    Table table{{left("cause"), left("of"), left("resources"), {"times"}, {"length"}, {"total"}}};
    for (const auto& [owner, jobs, total] : parts.work) {
        table.add_row({"work", owner ? instance.tasks[owner].name : "higher priorities", "",
                       owner ? std::to_string(jobs) : "", owner ? time_text(total / jobs) : "",
                       time_text(total)});
    }
    const auto key_of = [](const analysis::BlockingTerms::Entry& entry) {
        return std::pair{entry.term.section, entry.term.total()};
    };
    if (parts.blocking.size() > 1 &&
        std::ranges::equal(parts.blocking, verdict.blocking.explanation(), {}, key_of, key_of)) {
        table.add_row({"blocking", "as above", "", "", "", time_text(verdict.blocking.total(task))});
    } else {
        for (const analysis::BlockingTerms::Entry& entry : parts.blocking) {
            table.add_row(row_of(instance, entry));
        }
    }
    for (const auto& [cause, time] :
         {std::pair{"self-suspension", parts.suspension}, std::pair{"release jitter", parts.jitter}}) {
        if (time != zero_time) {
            table.add_row({cause, "", "", "", "", time_text(time)});
        }
    }
    if (parts.before_release != zero_time) {
        table.add_row({"before its release", "", "", "", "", "-" + time_text(parts.before_release)});
    }
    const bool is_shared = verdict.methods[task] == analysis::Method::BusyWindow && parts.work.size() > 1 &&
                           !parts.blocking.empty();
    return heading + ", is made up of:\n" + table.text("    ") +
           (is_shared ? "    The blocking is that of all these jobs together.\n" : "");
}

std::string summary_of(const System& system, std::span<const BoundResult> results) {
    std::vector<std::string> passing;
    for (const BoundResult& result : results) {
        if (result.verdict.schedulable) {
            const analysis::Bound& bound = *result.bound;
            passing.push_back(bound.standing == analysis::Standing::Default
                                  ? std::string{result.protocol->name}
                                  : fmt::format("{} with {} ({})", result.protocol->name, bound.name,
                                                analysis::standing_names.of(bound.standing)));
        }
    }
    return passing.empty()
               ? fmt::format("\nNone of these is shown schedulable{}.\n", assuming_text(system))
               : fmt::format("\nSchedulable under: {}{}\n", fmt::join(passing, ", "), assuming_text(system));
}

} // namespace

std::string assumptions_text(const System& system) {
    // A word behind a whole clause would read as a part of it.
    std::vector<std::string> assumptions = system.caveats.assumptions;
    std::ranges::stable_partition(assumptions,
                                  [](const std::string& text) { return !text.starts_with("that "); });
    return listed_in_words(assumptions);
}

std::string assuming_text(const System& system) {
    return system.caveats.assumptions.empty() ? "" : ", assuming " + assumptions_text(system);
}

std::string bound_heading(const System& system, const BoundResult& result) {
    std::string verdict = fmt::format(
        "{} by {}", result.verdict.schedulable ? "schedulable" : "not shown schedulable", result.test->name);
    if (result.verdict.result == analysis::TestResult::GaveUp) {
        verdict = fmt::format("undecided, since {} gave up at a limit on its steps", result.test->name);
    } else if (result.verdict.result == analysis::TestResult::Passed && !result.verdict.schedulable) {
        verdict = "no verdict, since rtlock cannot model " + listed_in_words(system.caveats.unmodelled);
    }
    return fmt::format("{}: {}", bound_title(result), verdict);
}

std::string bound_title(const BoundResult& result) {
    return fmt::format("{}, bound {} ({}, {})", result.protocol->name, result.bound->name,
                       analysis::standing_names.of(result.bound->standing),
                       measure_names.of(result.bound->measure));
}

std::string analysis_text(const System& system, std::span<const BoundResult> results,
                          const AnalysisOptions& options, std::span<const slack::Slack> slacks) {
    std::string text = system_line(system) + "\n";
    for (const BoundResult& result : results) {
        text += fmt::format(
            "\n{}{}\n{}", bound_heading(system, result), assuming_text(system),
            bounds_table(system, result.verdict,
                         !result.bound->is_best() && (options.responses == analysis::Responses::Iterate ||
                                                      result.test->allows_misses())));
        text += failing_tasks(system, result) + notes_text(result);
        if (result.verdict.blocking.explained()) {
            text += blocking_explanation(*result.instance, result.verdict.blocking) +
                    response_explanation(*result.instance, result.verdict);
        }
        if (!slacks.empty()) {
            text +=
                slack_report_text(system, result, slacks[static_cast<std::size_t>(&result - results.data())]);
        }
    }
    return results.size() > 1 ? text + summary_of(system, results) : text;
}

std::string notes_text(const BoundResult& result) {
    std::string text = result.bound->standing == analysis::Standing::Refuted
                           ? "  Note: a legal schedule can exceed this bound, so neither it nor its verdicts "
                             "prove anything.\n"
                           : "";
    for (const std::string& note : result.verdict.blocking.notes()) {
        text += "  Note: " + note + "\n";
    }
    return text;
}

} // namespace rtlock::reports
