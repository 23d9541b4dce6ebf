#include "reports/check/tables.hpp"

#include "base/time_text.hpp"
#include "reports/text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::reports {
namespace {

/// Rounded away from 1, so that only equal figures show as 1.000.
std::string ratio_text(Time observed, Time bound) {
    if (bound == zero_time || bound == never) {
        return "-";
    }
    const WideInt scaled = WideInt{observed.ns()} * 1000 + (observed > bound ? bound.ns() - 1 : 0);
    const WideInt thousandths = scaled / bound.ns();
    return fmt::format("{}.{:03}", static_cast<std::int64_t>(thousandths / 1000),
                       static_cast<int>(thousandths % 1000));
}

std::string found_text(const Candidate& candidate, TaskId id, const Figures& response) {
    if (candidate.deadlocks(id)) {
        return "for ever";
    }
    return candidate.check->worst_response(id) ? response.found : "-";
}

Cell response_verdict(const Candidate& candidate, TaskId id) {
    if (candidate.bound->responses[id] == Tightness::Exceeded) {
        return {std::string{tightness_names.of(Tightness::Exceeded)}, Tone::Bad};
    }
    constexpr std::array tones{Tone::Good, Tone::Doubt, Tone::Bad};
    if (!candidate.task(id).has_deadline()) {
        return {"no deadline"};
    }
    const DeadlineVerdict verdict = candidate.verdict(id);
    return {std::string{deadline_verdict_names.of(verdict)}, tones.at(static_cast<std::size_t>(verdict))};
}

} // namespace

Figures figures_text(Time bound, Time found, Time deadline) {
    if (found > bound) {
        return {time_text(bound), time_text(found)};
    }
    return {bound == never ? "no bound" : bound_text(bound, deadline), finding_text(found, deadline)};
}

Tone tone_of(CheckOutcome outcome) {
    if (outcome == CheckOutcome::Undecided) {
        return Tone::Doubt;
    }
    return outcome == CheckOutcome::Schedulable ? Tone::Good : Tone::Bad;
}

std::vector<Table::Column> rank_columns() {
    return {left("outcome"), left("critical task"), {"deadline"}, {"response bound"},
            {"found"},       left("protocols")};
}

std::vector<Cell> rank_cells(const Rank& rank) {
    const Candidate& first = rank.alike.front();
    const Task& task = first.task(rank.critical);
    const Figures figures = figures_text(rank.highest_bound, rank.least_found, task.deadline);
    const std::string lowest = figures_text(rank.lowest_bound, rank.least_found, task.deadline).bound;
    std::vector<std::string> labels;
    labels.reserve(rank.alike.size());
    for (const Candidate& candidate : rank.alike) {
        labels.push_back(candidate.label());
    }
    const std::size_t missing = first.tasks_that_are(DeadlineVerdict::Missed).size();
    return {{std::string{outcome_names.of(first.outcome())}, tone_of(first.outcome())},
            {missing > 1 ? fmt::format("{} and {} more", task.name, missing - 1) : task.name},
            {deadline_text(task)},
            {lowest == figures.bound ? lowest : fmt::format("{} to {}", lowest, figures.bound)},
            {found_text(first, rank.critical, figures)},
            {fmt::format("{}{}", fmt::join(labels, ", "), first.has_finding ? ", with a finding" : ""),
             first.has_finding ? Tone::Bad : Tone::Plain}};
}

std::string_view shared_rows_note(std::span<const Rank> ranks) {
    return std::ranges::any_of(ranks, [](const Rank& rank) { return rank.alike.size() > 1; })
               ? "Protocols that behave alike share a row, with the range of their bounds and the least "
                 "found."
               : "";
}

std::string tasks_heading(const System& system, const Candidate& candidate) {
    const BoundResult& analysed = candidate.bound->analysis;
    // The answer above has them in full.
    const std::string assuming =
        system.caveats.lasting_assumptions.empty() ? assuming_text(system) : ", under those assumptions";
    if (candidate.outcome() == CheckOutcome::Unschedulable && !analysed.verdict.schedulable) {
        return bound_title(analysed) +
               (candidate.check->miss ? ": a deadline is missed" : ": jobs deadlock") + assuming;
    }
    return fmt::format(
        "{}{}{}{}", bound_heading(system, analysed), assuming,
        analysed.verdict.schedulable && analysed.test->allows_misses() ? " (that test allows misses)" : "",
        candidate.bound->verdict_refuted ? ", BUT A DEADLINE IS MISSED" : "");
}

std::string tasks_notes(const Candidate& candidate) {
    const BoundResult& analysed = candidate.bound->analysis;
    const bool leaves_out_misses =
        candidate.check->miss && !candidate.check->ran_listed_jobs &&
        std::ranges::count(analysed.verdict.premises, analysis::Premise::NoMisses) != 0;
    return notes_text(analysed) + (leaves_out_misses ? "  Note: where a blocking bound assumes that jobs "
                                                       "finish in time, only such schedules count as found.\n"
                                                     : "");
}

std::vector<Table::Column> task_columns() {
    return {left("task"), {"deadline"},    {"bound", Table::Align::Right, "response"},
            {"found"},    left("verdict"), {"bound", Table::Align::Right, "blocking"},
            {"found"},    {"ratio"},       left("verdict")};
}

std::vector<Cell> task_cells(const Candidate& candidate, TaskId id) {
    const Task& task = candidate.task(id);
    const TaskCheck& blocked = candidate.bound->tasks[id];
    if (task.is_background()) {
        return {{task.name}, {"-"}, {"-"}, {"-"}, {"background"}, {"-"}, {"-"}, {"-"}, {"-"}};
    }
    const Time limit = candidate.bound->analysis.verdict.blocking_bound(id);
    const Figures response =
        figures_text(candidate.response_bound(id), candidate.response_found(id), task.deadline);
    const Figures blocking = figures_text(limit, blocked.observed());

    return {{task.name},
            {deadline_text(task)},
            {response.bound},
            {found_text(candidate, id, response)},
            response_verdict(candidate, id),
            {blocking.bound},
            {blocking.found},
            {blocked.tightness == Tightness::NotApplicable ? "-" : ratio_text(blocked.observed(), limit)},
            {std::string{tightness_names.of(blocked.tightness)},
             blocked.tightness == Tightness::Exceeded ? Tone::Bad : Tone::Plain}};
}

std::string_view meaning_of(std::string_view verdict) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 5> meanings{{
        {"in doubt", "no miss was found, and none is ruled out"},

        {"tight", "a schedule comes within 0.1% of the bound"},
        {"open", "the true worst case lies between the two figures"},
        {"exceeded", "a legal schedule beats the bound"},
        {"not applicable", "the schedule found breaks what the bound assumes of releases and deadlines"},
    }};
    const auto* const found =
        std::ranges::find(meanings, verdict, [](const auto& entry) { return entry.first; });
    return found == meanings.end() ? "" : found->second;
}

} // namespace rtlock::reports
