#include "reports/campaign/tables.hpp"

#include "base/time_text.hpp"
#include "reports/table.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fmt/format.h>
#include <utility>

namespace rtlock::reports {
namespace {

std::string rough_duration(double seconds) {
    constexpr double minute = 60;
    constexpr double hour = 3600;
    if (seconds < 2 * minute) {
        return fmt::format("{:.0f} s", std::ceil(seconds));
    }
    return seconds < 2 * hour ? fmt::format("{:.0f} min", seconds / minute)
                              : fmt::format("{:.1f} h", seconds / hour);
}

/// `export --blocking` has the exact times.
std::string three_digits(Time time) {
    Time unit = one_tick;
    while (time / unit >= 1000) {
        unit = 10 * unit;
    }
    return time_text(((time + unit / 2) / unit) * unit);
}

std::string share_cell(std::int64_t sets, const campaign::Tally& total) {
    return total.sets == 0 ? "-"
                           : fmt::format("{:.1f}%", 100 * campaign::Sample{0, total.sets, sets}.share());
}

std::string tightness_cell(const campaign::Tally& total, double share) {
    const std::int64_t percent = campaign::percent_quantile(total, share);
    if (percent == campaign::Tally::exceeded) {
        return "exceeded";
    }
    return total.tasks_by_percent.empty() ? "-" : fmt::format("{}%", percent);
}

} // namespace

Rows overview_rows(const campaign::Results& results) {
    const Study& study = results.study;
    Rows rows{{"protocol", "sets", "schedulable"}};
    const auto add_if = [&](bool wanted, std::initializer_list<std::string> cells) {
        if (wanted) {
            rows.back().insert(rows.back().end(), cells);
        }
    };
    const bool may_find = study.measures_tightness || study.measures_outcomes;
    add_if(study.measures_outcomes, {"undecided", "unschedulable"});
    add_if(true, {"mean area", "best or tied in"});
    add_if(study.measures_tightness, {"tightness: median", "lowest"});
    add_if(may_find, {"findings"});
    for (std::size_t protocol = 0; protocol < results.totals.size(); ++protocol) {
        const campaign::Tally& total = results.totals[protocol];
        rows.push_back({study.entrants[protocol].label, std::to_string(total.sets),
                        share_cell(total.schedulable, total)});
        add_if(study.measures_outcomes,
               {share_cell(total.sets - total.schedulable - total.unschedulable, total),
                share_cell(total.unschedulable, total)});
        add_if(true, {fmt::format("{:.2f}", results.mean_area(protocol)),
                      std::to_string(results.times_best(protocol))});
        add_if(study.measures_tightness, {tightness_cell(total, 0.5), tightness_cell(total, 0)});
        add_if(may_find, {std::to_string(std::ranges::count(results.findings, protocol,
                                                            &campaign::StoredFinding::protocol))});
    }
    return rows;
}

Rows duel_rows(const campaign::Results& results) {
    Rows rows{{"wins/ties/losses against"}};
    for (std::size_t protocol = 0; protocol < results.totals.size(); ++protocol) {
        rows[0].push_back(results.study.entrants[protocol].label);
        rows.push_back({results.study.entrants[protocol].label});
        for (std::size_t rival = 0; rival < results.totals.size(); ++rival) {
            const campaign::Duel duel = results.duel(protocol, rival);
            rows.back().push_back(
                rival == protocol ? "-" : fmt::format("{}/{}/{}", duel.wins, duel.ties, duel.losses));
        }
    }
    return rows;
}

Rows blocking_rows(const campaign::Results& results, Measure measure) {
    Rows rows{{fmt::format("worst {} found", measure_names.of(measure))}};
    for (const Entrant& entrant : results.study.entrants) {
        rows[0].push_back(entrant.label);
    }
    PointId last{};
    for (const campaign::WorstBlocking& worst : results.blockings) {
        if (std::exchange(last, worst.point) != worst.point) {
            rows.emplace_back(rows[0].size(), "-").front() = results.study.point_text(worst.point);
        }
        rows.back()[worst.protocol + 1] =
            three_digits(measure == Measure::Aware ? worst.aware : worst.oblivious);
    }
    return rows;
}

std::string campaign_line(const campaign::Results& results) {
    return fmt::format("{}: {} in {}", printable(results.study.name), counted(results.task_sets, "task set"),
                       counted(std::ssize(results.scenarios), "scenario"));
}

std::string area_line(const campaign::Results& results) {
    return fmt::format("Area is under a scenario's curve{}. Areas less than {:.3g} apart are tied.",
                       results.study.grid.empty() ? "" : " over " + axis_title(results.study.grid.back()),
                       results.tie());
}

std::string axis_title(const Axis& axis) {
    return fmt::format("{}{}", axis.parameter->name,
                       axis.parameter->name.ends_with("_section") ? " (us)" : "");
}

std::string scenario_title(const campaign::Results& results, const campaign::Scenario& scenario) {
    std::string title;
    for (std::size_t axis = 0; axis < scenario.values.size(); ++axis) {
        title += fmt::format("{}{}={}", axis == 0 ? "" : ",", results.study.grid[axis].parameter->name,
                             scenario.values[axis]);
    }
    return title;
}

std::string campaign_text(const campaign::Results& results) {
    const auto table_of = [](const Rows& rows) {
        std::vector<Table::Column> columns;
        for (const std::string& title : rows.front()) {
            columns.push_back(columns.empty() ? left(title) : Table::Column{printable(title)});
        }
        Table table{columns};
        std::for_each(rows.begin() + 1, rows.end(), [&](const auto& row) { table.add_row(row); });
        return table.text("  ");
    };
    if (results.study.measures_blocking) {
        return fmt::format("{}\n\n{}\n{}\n{}\n{}\n", campaign_line(results),
                           table_of(blocking_rows(results, Measure::Oblivious)),
                           table_of(blocking_rows(results, Measure::Aware)), table_of(overview_rows(results)),
                           area_line(results));
    }
    constexpr std::size_t most_that_fit = 9;
    const bool duels = results.totals.size() > 1 && results.totals.size() <= most_that_fit;
    return fmt::format("{}\n\n{}\n{}{}\n", campaign_line(results), table_of(overview_rows(results)),
                       duels ? table_of(duel_rows(results)) + "\n" : "", area_line(results));
}

std::vector<std::string> skipped_notes(const Study& study, const campaign::Plan& plan) {
    std::vector<std::string> notes;
    notes.reserve(plan.skipped.size());
    for (const auto& [reason, skipped] : plan.skipped) {
        notes.push_back(fmt::format("skipping {} where {}{}{}", counted(skipped.points, "point"), reason,
                                    study.grid.empty() ? "" : ", such as ", study.point_text(skipped.first)));
    }
    return notes;
}

std::string estimate_text(const Study& study, const campaign::Plan& plan,
                          std::chrono::duration<double> per_set, unsigned threads) {
    // Typical sizes of the rows, in bytes.
    const std::int64_t per_protocol = study.measures_tightness ? 400 : 16;
    const std::int64_t per_point =
        12 + 5 * std::ssize(study.grid) + per_protocol * std::ssize(study.entrants);
    return fmt::format("{}: {}, {} to do, {}\nAbout {} on {} here, at {:.3g} ms a set and thread, and {:.0f} "
                       "MB of database.\n",
                       printable(study.name), counted(plan.points, "point"),
                       counted(plan.sets_left, "task set"), counted(std::ssize(study.entrants), "protocol"),
                       rough_duration(per_set.count() * static_cast<double>(plan.sets_left) / threads),
                       counted(threads, "thread"), per_set.count() * 1000,
                       std::ceil(static_cast<double>(plan.points * per_point) / 1e6));
}

} // namespace rtlock::reports
