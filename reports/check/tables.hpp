#pragma once

#include "reports/check/ranking.hpp"
#include "reports/table.hpp"

/// The cells of a check's tables, for the terminal and for the page.
namespace rtlock::reports {

struct Figures {
    std::string bound;
    std::string found;
};

/// A bound and the worst found, rounded so that they compare with each other and with the deadline as the
/// exact times do.
Figures figures_text(Time bound, Time found, Time deadline = never);

Tone tone_of(CheckOutcome outcome);

/// The last column lists the protocols.
std::vector<Table::Column> rank_columns();
std::vector<Cell> rank_cells(const Rank& rank);
/// How to read a row of several protocols. Empty if there is none.
std::string_view shared_rows_note(std::span<const Rank> ranks);

/// Which bound and test the figures come from, and what the test says.
std::string tasks_heading(const System& system, const Candidate& candidate);

/// Lines that qualify those figures.
std::string tasks_notes(const Candidate& candidate);

/// A task's name and deadline, then three cells on its response and four on its blocking.
std::vector<Table::Column> task_columns();
std::vector<Cell> task_cells(const Candidate& candidate, TaskId id);

/// What a verdict in those cells means. Empty for any other word.
std::string_view meaning_of(std::string_view verdict);

} // namespace rtlock::reports
