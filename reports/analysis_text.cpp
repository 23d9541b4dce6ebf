#include "base/time_text.hpp"
#include "reports/table.hpp"
#include "reports/text.hpp"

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

std::string bounds_table(const System& system, const analysis::Verdict& verdict, bool with_responses) {
    const std::vector<Cause> causes = causes_to_show(system, verdict.blocking);
    std::vector<Table::Column> columns{left("task"), {"cluster"}, {"wcet"}, {"deadline"}, {"bound"}};
    for (const Cause cause : causes) {
        columns.push_back({std::string{analysis::cause_names.of(cause)}});
    }
    if (with_responses) {
        columns.push_back({"assumed response"});
    }
    Table table{columns};
    for (const TaskId id : system.tasks.ids()) {
        const Task& task = system.tasks[id];
        std::vector<std::string> row{task.name, std::to_string(task.cluster.index()), time_text(task.wcet()),
                                     time_text(task.deadline), time_text(verdict.blocking.total(id))};
        for (const Cause cause : causes) {
            row.push_back(time_text(verdict.blocking.part(id, cause)));
        }
        if (with_responses) {
            row.push_back(time_text(verdict.responses[id]));
        }
        table.add_row(row);
    }
    return table.text("  ");
}

std::string explanation(const Instance& instance, const analysis::BlockingTerms& blocking) {
    const System& system = instance.system;
    const std::string heading =
        fmt::format("\n  The {} of {}", time_text(blocking.total(blocking.explained())),
                    printable(system.tasks[blocking.explained()].name));
    if (blocking.explanation().empty()) {
        return heading + ": no critical section can block it.\n";
    }
    Table table{{left("cause"), left("section"), left("resources"), {"times"}, {"length"}, {"total"}}};
    for (const auto& [cause, term] : blocking.explanation()) {
        const TaskId task = term.section.task;
        table.add_row({std::string{analysis::cause_names.of(cause)},
                       task ? request_label(system, term.section) : "any",
                       task ? claims_text(system, instance.sections[task][term.section.section].claims) : "",
                       std::to_string(term.count), time_text(term.length), time_text(term.total())});
    }
    return heading + " are made up of:\n" + table.text("    ");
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

std::string assuming_text(const System& system) {
    const std::vector<std::string>& assumptions = system.caveats.assumptions;
    return assumptions.empty() ? "" : ", assuming " + listed_in_words(assumptions);
}

std::string bound_heading(const System& system, const BoundResult& result) {
    std::string verdict = fmt::format(
        "{} by {}", result.verdict.schedulable ? "schedulable" : "not shown schedulable", result.test->name);
    if (result.verdict.result == analysis::TestResult::GaveUp) {
        verdict = fmt::format("undecided, since {} gave up at a limit on its steps", result.test->name);
    } else if (result.verdict.result == analysis::TestResult::Passed && !result.verdict.schedulable) {
        verdict = "no verdict, since rtlock cannot model " + listed_in_words(system.caveats.unmodelled);
    }
    return fmt::format("{}, bound {} ({}, {}): {}{}", result.protocol->name, result.bound->name,
                       analysis::standing_names.of(result.bound->standing),
                       measure_names.of(result.bound->measure), verdict, assuming_text(system));
}

std::string analysis_text(const System& system, std::span<const BoundResult> results,
                          const AnalysisOptions& options) {
    std::string text = system_line(system) + "\n";
    for (const BoundResult& result : results) {
        text += fmt::format(
            "\n{}\n{}", bound_heading(system, result),
            bounds_table(system, result.verdict,
                         options.responses == analysis::Responses::Iterate || result.test->allows_misses()));
        text += notes_text(result);
        if (result.verdict.blocking.explained()) {
            text += explanation(*result.instance, result.verdict.blocking);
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
