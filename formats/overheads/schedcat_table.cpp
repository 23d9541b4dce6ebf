#include "formats/overheads/schedcat_table.hpp"

#include "base/errors.hpp"
#include "base/names.hpp"
#include "formats/syntax/csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>

namespace rtlock {
namespace {

constexpr auto overhead_titles = std::to_array<std::string_view>(
    {"task-count", "cxs", "schedule", "release", "release-latency", "ipi-latency", "tick", "lock", "unlock",
     "read-lock", "read-unlock", "syscall-in", "syscall-out"});

std::string title_in(std::string_view cell) {
    std::string title = lower_case(trimmed(cell));
    std::ranges::replace_if(
        title, [](char letter) { return letter == ' ' || letter == '_'; }, '-');
    return title;
}

double figure_in(std::string_view cell, const SourceLine& where) {
    cell = trimmed(cell);
    double figure = -1;
    const char* const end = cell.data() + cell.size();
    constexpr double most = 1e9;
    if (std::from_chars(cell.data(), end, figure).ptr != end || std::isnan(figure) || figure < 0 ||
        figure > most) {
        where.fail(fmt::format("{} is no number from 0 to 10^9", in_quotes(cell)));
    }
    return figure;
}

/// The header and its separator. A table of cache delays is recognised only to be refused by name.
std::optional<std::pair<CsvRow, char>> header_in(std::string_view text) {
    for (auto& header : possible_headers(text)) {
        const bool is_yaml =
            !header.first.cells.empty() && header.first.cells.front().find(':') != std::string::npos;
        if (!is_yaml && std::ranges::any_of(header.first.cells, [](const std::string& cell) {
                return title_in(cell) == "task-count" || title_in(cell) == "wss";
            })) {
            return std::move(header);
        }
    }
    return std::nullopt;
}

} // namespace

bool SchedcatOverheads::recognises(std::string_view text) {
    return header_in(text).has_value();
}

SchedcatOverheads::SchedcatOverheads(std::string_view text, const std::string& file) {
    const auto found = header_in(text);
    if (!found) {
        SourceLine{file, 1}.fail("the column TASK-COUNT is missing");
    }
    const char separator = found->second;
    const SourceLine header{file, found->first.line};
    std::vector<CsvRow> rows = parse_csv(text, separator, file);
    std::erase_if(rows, [&](const CsvRow& row) { return row.line <= header.line; });
    if (rows.empty()) {
        header.fail("the table of overheads has no rows");
    }
    std::vector<std::string> titles = found->first.cells;
    while (titles.back().empty()) {
        titles.pop_back();
    }
    for (const std::string& cell : titles) {
        const std::string title = title_in(cell);
        if (title == "wss") {
            header.fail("this table has cache delays by working set, which rtlock does not know; add the "
                        "figure for yours to "
                        "the context_switch and migration under platform.overheads");
        }
        std::ignore = header.locate([&] { return find_name("overhead", title, overhead_titles); });
        if (!columns_.try_emplace(title).second) {
            header.fail(fmt::format("there are two columns {}", in_quotes(title)));
        }
    }
    for (const CsvRow& row : rows) {
        const SourceLine where{file, row.line};
        where.locate([&] { require_titles_for(row, titles.size()); });
        if (row.cells.size() < titles.size()) {
            where.fail(fmt::format("the row has {} cells for {} titles", row.cells.size(), titles.size()));
        }
        for (std::size_t index = 0; index < titles.size(); ++index) {
            std::vector<double>& column = columns_.at(title_in(titles[index]));
            const double figure = figure_in(with_decimal_point(row.cells[index], separator), where);
            if (title_in(titles[index]) == "task-count" && !column.empty() && figure <= column.back()) {
                where.fail("the task counts must rise");
            }
            column.push_back(std::max(figure, column.empty() ? 0 : column.back()));
        }
    }
    task_counts_ = columns_.at("task-count");
}

Time SchedcatOverheads::at(std::string_view title, std::size_t tasks) const {
    const auto found = columns_.find(title);
    if (found == columns_.end()) {
        return zero_time;
    }
    const std::vector<double>& figures = found->second;
    double microseconds = figures.front();
    if (figures.size() > 1) {
        const auto count = static_cast<double>(tasks);
        const auto upper = static_cast<std::size_t>(
            std::lower_bound(task_counts_.begin() + 1, task_counts_.end() - 1, count) - task_counts_.begin());
        microseconds =
            std::lerp(figures[upper - 1], figures[upper],
                      (count - task_counts_[upper - 1]) / (task_counts_[upper] - task_counts_[upper - 1]));
    }
    constexpr double doubt = 1e-6; // a whole number of nanoseconds must not round up
    const double nanoseconds = std::ceil(std::max(0.0, microseconds * 1000 - doubt));
    if (nanoseconds > static_cast<double>(longest_time.ns())) {
        throw TimeOverflow{};
    }
    return Time{static_cast<std::int64_t>(nanoseconds)};
}

} // namespace rtlock
