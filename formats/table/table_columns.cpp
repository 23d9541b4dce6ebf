#include "formats/table/table_columns.hpp"

#include "base/unicode.hpp"
#include "formats/foreign/unknown_fields.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {
namespace {

/// These titles can mean something else, so their cells have to bear them out.
void disown_doubtful_columns(TaskTable& table) {
    for (const TaskColumn column :
         {TaskColumn::NonPreemptive, TaskColumn::Cooperative, TaskColumn::Background, TaskColumn::Once}) {
        const auto fits = [&](const CsvRow& row) { return flag_in(table.cell(row, column)).has_value(); };
        if (!std::ranges::all_of(table.rows, fits)) {
            table.header.disown(column);
        }
    }
    if (!table.header.columns.contains(TaskColumn::Suspension)) {
        table.header.disown(TaskColumn::Suspensions); // it could as well be their length
    }
}

void settle_known_columns(TaskTable& table, const Importer& importer) {
    const SourceLine where = importer.line(table.header_line);
    if (!table.header.ambiguity.empty()) {
        where.fail(fmt::format("the columns {} mean the same to rtlock; rename or remove one",
                               table.header.ambiguity));
    }
    auto& columns = table.header.columns;
    const std::vector<CsvRow>& rows = table.rows;
    std::erase_if(columns, [&](const auto& column) {
        return column.first != TaskColumn::Wcet && column.first != TaskColumn::Period &&
               importer.is_ignored(table.header.titles[column.second.index]);
    });
    disown_doubtful_columns(table);
    if (table.uses(TaskColumn::Resource) && !columns.contains(TaskColumn::Length)) {
        // Tools for cause-effect chains call a processor a resource.
        const bool names_cores =
            !columns.contains(TaskColumn::Core) && std::ranges::all_of(rows, [&](const CsvRow& row) {
                const std::string name = lower_case(table.cell(row, TaskColumn::Resource));
                return std::ranges::any_of(std::array{"core", "cpu", "ecu", "proc"}, [&](const char* word) {
                    return name.find(word) != std::string::npos;
                });
            });
        if (!names_cores) {
            where.fail("if the resources are locks, add a column 'length'; if they are processors, call "
                       "their column 'core'");
        }
        columns[TaskColumn::Core] = columns.extract(TaskColumn::Resource).mapped();
    }
    if (table.uses(TaskColumn::Length) && !columns.contains(TaskColumn::Resource)) {
        where.fail("the sections' lengths need a column 'resource' that names their locks");
    }
}

bool meet_misspelt_column(const TaskTable& table, Importer& importer, std::size_t index) {
    const std::string& title = table.header.titles[index];
    const std::string_view meant = table.header.meant_by(title);
    const bool has_values = std::ranges::any_of(table.rows, [&](const CsvRow& row) {
        return index < row.cells.size() &&
               (meant == "preemptive" ? may_change_verdict(meant, row.cells[index])
                                      : !is_zero_or_false(folded_name(row.cells[index])));
    });
    if (meant.empty() || !has_values || importer.is_ignored(title)) {
        return false;
    }
    importer.cannot_model("the column " + in_quotes(title));
    importer.note(fmt::format("if {} means {}, call it that; else name it under --ignore-columns",
                              in_quotes(title), in_quotes(meant)));
    return true;
}

void meet_unknown_columns(const TaskTable& table, Importer& importer) {
    std::vector<std::string> ignored;
    for (const std::size_t index : table.header.unknown) {
        const std::string& title = table.header.titles[index];
        const bool numbers_the_rows = index == 0 && (title.empty() || title == "#");
        const bool matters =
            !numbers_the_rows &&
            (meet_misspelt_column(table, importer, index) ||
             std::ranges::any_of(table.rows, [&](const CsvRow& row) {
                 return index < row.cells.size() &&
                        importer.meet_unknown("column", title.empty() ? std::to_string(index + 1) : title,
                                              row.cells[index]);
             }));
        if (!matters && !title.empty()) {
            ignored.push_back(printable(title));
        }
    }
    if (!ignored.empty()) {
        importer.note(fmt::format("ignoring the column{} {}", ignored.size() == 1 ? "" : "s",
                                  fmt::join(ignored, ", ")));
    }
}

} // namespace

std::optional<bool> flag_in(std::string_view cell) {
    const std::string word = lower_case(cell);
    constexpr std::array yes{"1", "true", "yes", "y", "on", "x"};
    constexpr std::array no{"", "0", "false", "no", "n", "off"};
    if (std::ranges::count(yes, word) != 0) {
        return true;
    }
    return std::ranges::count(no, word) != 0 ? std::optional{false} : std::nullopt;
}

void settle_columns(TaskTable& table, Importer& importer) {
    settle_known_columns(table, importer);
    meet_unknown_columns(table, importer);
}

} // namespace rtlock
