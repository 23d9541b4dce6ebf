#include "formats/table/task_table.hpp"

#include "base/unicode.hpp"
#include "formats/foreign/unknown_fields.hpp"

#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <sstream>

namespace rtlock {
namespace {

const CsvRow* first_header(std::span<const CsvRow> rows) {
    rows = rows.first(std::min(rows.size(), rows_above_header));
    const auto found = std::ranges::find_if(
        rows, [](const CsvRow& row) { return TableHeader{row.cells}.names_wcet_and_period(); });
    return found != rows.end() ? &*found : nullptr;
}

/// A line of dashes, as in Markdown, or a comment that a spreadsheet has put into a cell.
bool is_decoration(const CsvRow& row) {
    const std::string text = fmt::format("{}", fmt::join(row.cells, ""));
    return text.find_first_not_of("-=:+ ") == std::string::npos ||
           (text.starts_with('#') && text == row.cells.front());
}

bool is_label_of_totals(std::string_view cell) {
    const std::vector<std::string> words = words_of_title(cell);
    constexpr std::array labels{"total", "totals", "sum", "summe", "gesamt", "\u03C3", "\u2211"};
    return std::ranges::find_first_of(words, labels) != words.end();
}

} // namespace

bool has_task_header(std::span<const CsvRow> rows) {
    return first_header(rows) != nullptr;
}

bool is_table(const std::string& text) {
    if (std::ranges::any_of(possible_headers(text), [](const auto& header) {
            return has_task_header({&header.first, 1});
        })) {
        return true;
    }
    std::istringstream lines{text};
    bool has_content = false;
    for (std::string line; std::getline(lines, line);) {
        const std::string_view content = trimmed(line);
        if (!content.empty() && !content.starts_with('#') && !content.starts_with("//")) {
            if (content.find(':') != std::string_view::npos) {
                return false;
            }
            has_content = true;
        }
    }
    return has_content;
}

Sheet sheet_of_text(std::string_view text, const std::string& file, const Overrides& overrides) {
    const auto split = [&](char separator) {
        Sheet sheet{{}, {}, separator};
        sheet.rows = parse_csv(text, separator, file, &sheet.comments);
        return sheet;
    };
    for (const auto& [row, separator] : possible_headers(text)) {
        if (has_task_header({&row, 1})) {
            return split(separator);
        }
    }
    // The comma is tried after ';', tab and '|', since with those separators it may mark decimals.
    for (const char separator : {';', '\t', '|', ',', ' '}) {
        const std::vector<CsvRow> rows = leading_rows(text, separator);
        const bool fits = !rows.empty() && rows.back().cells.size() > 1;
        if (fits && (overrides.columns.empty() || rows.back().cells.size() >= overrides.columns.size())) {
            return split(separator);
        }
    }
    return split(',');
}

TaskTable::TaskTable(Sheet sheet, Importer& importer)
    : separator(sheet.separator), rows(std::move(sheet.rows)) {
    if (importer.overrides().columns.empty()) {
        find_header(sheet.comments, importer);
    } else {
        take_titles_from_option(importer);
    }
    std::erase_if(rows, [&](const CsvRow& row) {
        return row.line <= header_line || row.cells == header.titles || is_decoration(row);
    });
    header_line = std::max(header_line, 1);
    take_row_of_units(importer);
    drop_row_of_totals(importer);
    for (const CsvRow& comment : sheet.comments) {
        if (looks_like_task(comment)) {
            importer.note(fmt::format("line {} looks like a task, but is a comment", comment.line));
        }
    }
}

std::string TaskTable::cell(const CsvRow& row, TaskColumn column) const {
    const auto found = header.columns.find(column);
    const std::string text = found != header.columns.end() && found->second.index < row.cells.size()
                                 ? row.cells[found->second.index]
                                 : "";
    if (column == TaskColumn::Name || column == TaskColumn::Resource) {
        const bool is_guarded_formula = text.starts_with('\'') && text.find_first_of("=+-@") == 1;
        if (is_guarded_formula || column == TaskColumn::Name) {
            return text.substr(is_guarded_formula ? 1 : 0);
        }
    }
    const bool means_never = column == TaskColumn::Preemptive && lower_case(trimmed(text)) == "none";
    return is_no_value(text) && !means_never ? "" : text;
}

bool TaskTable::uses(TaskColumn column) const {
    return std::ranges::any_of(rows, [&](const CsvRow& row) { return !cell(row, column).empty(); });
}

std::optional<double> TaskTable::number(const CsvRow& row, TaskColumn column) const {
    const std::string text = with_decimal_point(cell(row, column), separator);
    double value = 0;
    const bool starts_with_number =
        std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{};
    return starts_with_number ? std::optional{value} : std::nullopt;
}

bool TaskTable::looks_like_task(const CsvRow& row) const {
    return number(row, TaskColumn::Wcet) && number(row, TaskColumn::Period);
}

void TaskTable::find_header(const std::vector<CsvRow>& comments, const Importer& importer) {
    const CsvRow* row = first_header(rows);
    // As in "# name, wcet, period", or where the first title is "#".
    for (auto comment = comments.begin();
         comment != comments.end() && !rows.empty() && comment->line < rows.front().line; ++comment) {
        row = row == nullptr && has_task_header({&*comment, 1}) ? &*comment : row;
    }
    if (row == nullptr) {
        importer.line(1).fail(
            "a table of tasks needs a header row that names at least a WCET and a period, such as "
            "'name,wcet,period,deadline'; or name the columns with --columns");
    }
    header = TableHeader{row->cells};
    header_line = row->line;
}

void TaskTable::take_titles_from_option(Importer& importer) {
    header = TableHeader{importer.overrides().columns};
    std::erase_if(header.unknown, [&](std::size_t index) {
        const std::string& name = header.titles[index];
        return is_no_value(name) || name == "_" || name == "skip" || name == "ignore";
    });
    for (const std::size_t index : header.unknown) {
        if (!is_recognised_field(header.titles[index])) {
            constexpr auto known = std::to_array<std::string_view>(
                {"name", "wcet", "period", "deadline", "offset", "priority", "core", "resource", "length",
                 "count", "mode", "jitter", "bcet", "suspension", "suspensions", "preemptive", "background",
                 "once", "-"});
            throw InputError("--columns: " + unknown_name("column", header.titles[index], known));
        }
    }
    if (!header.names_wcet_and_period()) {
        throw InputError("--columns has to name at least wcet and period");
    }
    if (rows.empty()) {
        return;
    }
    const CsvRow* own = first_header(rows);
    if (own == nullptr && !number(rows.front(), TaskColumn::Wcet) &&
        !number(rows.front(), TaskColumn::Period)) {
        own = &rows.front();
    }
    if (const CsvRow& first = own != nullptr ? *own : rows.front();
        first.cells.size() < header.titles.size()) {
        importer.line(first.line)
            .fail(fmt::format("the row has {} cells, but --columns names {}", first.cells.size(),
                              header.titles.size()));
    }
    if (own != nullptr) {
        header_line = own->line;
        importer.note(fmt::format("--columns replaces the titles in line {}", header_line));
        for (auto& [meaning, column] : header.columns) {
            column.unit = column.unit ? column.unit : unit_in_title(own->cells[column.index]);
        }
    }
}

void TaskTable::take_row_of_units(const Importer& importer) {
    if (rows.empty() || number(rows.front(), TaskColumn::Wcet) || number(rows.front(), TaskColumn::Period) ||
        !std::ranges::any_of(rows.front().cells,
                             [](const std::string& text) { return unit_named(text).has_value(); })) {
        return;
    }
    const CsvRow& row = rows.front();
    for (const TaskColumn meaning :
         {TaskColumn::Wcet, TaskColumn::Period, TaskColumn::Deadline, TaskColumn::Offset, TaskColumn::Length,
          TaskColumn::Jitter, TaskColumn::Bcet, TaskColumn::Suspension}) {
        const std::string text = cell(row, meaning);
        if (words_of_title(text).empty()) {
            continue;
        }
        std::optional<TimeUnit>& unit = header.columns.at(meaning).unit;
        const std::optional<TimeUnit> below = unit_named(text);
        if (!below || unit.value_or(*below) != *below) {
            importer.line(row.line).fail(
                fmt::format("the unit {} under {} is {}", in_quotes(text), in_quotes(title(meaning)),
                            below ? "not the one in that title" : "none of ns, us, ms and s"));
        }
        unit = below;
    }
    rows.erase(rows.begin());
}

/// A task may be called "sum" too, so the figures have to agree with the label.
void TaskTable::drop_row_of_totals(Importer& importer) {
    if (rows.size() < 2) {
        return;
    }
    const CsvRow& last = rows.back();
    const std::span<const CsvRow> above{rows.data(), rows.size() - 1};
    const auto is_sum = [&](TaskColumn column) {
        double sum = 0;
        for (const CsvRow& row : above) {
            sum += number(row, column).value_or(0);
        }
        constexpr double rounding = 1e-6;
        return std::abs(number(last, column).value_or(-1) - sum) <= rounding * sum;
    };
    const TaskColumn name = header.columns.contains(TaskColumn::Name) ? TaskColumn::Name : TaskColumn::Id;
    const std::string label = header.columns.contains(name) ? cell(last, name) : last.cells.front();
    const bool is_labelled = is_label_of_totals(label) || is_label_of_totals(last.cells.front());
    const bool lacks_name = label.empty() && !cell(above.back(), name).empty();
    const bool lacks_period = cell(last, TaskColumn::Period).empty();
    if (!cell(last, TaskColumn::Resource).empty()) {
        return;
    }
    const bool adds_up = is_sum(TaskColumn::Wcet) && (lacks_period || is_sum(TaskColumn::Period));
    const bool is_just_total = folded_name(label).starts_with("total") && words_of_title(label).size() == 1;
    if ((is_labelled && (adds_up || !number(last, TaskColumn::Wcet))) || (lacks_name && adds_up) ||
        (is_just_total && (lacks_period || is_sum(TaskColumn::Wcet)))) {
        importer.note(fmt::format("line {} is taken as a row of totals, and is no task", last.line));
        rows.pop_back();
    } else if (is_just_total) {
        importer.note(
            fmt::format("line {} is taken as a task, since it is not the sum of the others", last.line));
    }
}

} // namespace rtlock
