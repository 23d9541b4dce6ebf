#pragma once

#include "formats/foreign/importer.hpp"
#include "formats/syntax/csv.hpp"
#include "formats/table/table_header.hpp"

namespace rtlock {

/// The cells of a text file or of a workbook's sheet.
struct Sheet {
    std::vector<CsvRow> rows;
    std::vector<CsvRow> comments = {};
    char separator = ',';
    std::string name = {};
};

/// Some row near the top names a WCET and a period.
bool has_task_header(std::span<const CsvRow> rows);

/// Whether the text has a task header, or else no colon outside its comments, unlike a YAML system file.
bool is_table(const std::string& text);

/// Finds the separator. Throws InputError.
Sheet sheet_of_text(std::string_view text, const std::string& file, const Overrides& overrides);

/// The rows of a sheet that hold tasks, without its title, header, units, comments and totals.
class TaskTable {
public:
    /// Throws InputError.
    TaskTable(Sheet sheet, Importer& importer);

    /// Empty for a column that is absent, and for the usual ways to say "no value".
    [[nodiscard]] std::string cell(const CsvRow& row, TaskColumn column) const;
    [[nodiscard]] bool uses(TaskColumn column) const;
    /// Without its unit, and only good for telling kinds of rows apart.
    [[nodiscard]] std::optional<double> number(const CsvRow& row, TaskColumn column) const;
    [[nodiscard]] const std::string& title(TaskColumn column) const {
        return header.titles[header.columns.at(column).index];
    }

    TableHeader header{{}};
    int header_line = 0;
    char separator;
    std::vector<CsvRow> rows;

private:
    [[nodiscard]] bool looks_like_task(const CsvRow& row) const;
    void find_header(const std::vector<CsvRow>& comments, const Importer& importer);
    void take_titles_from_option(Importer& importer);
    void take_row_of_units(const Importer& importer);
    void drop_row_of_totals(Importer& importer);
};

SystemFile read_table(Sheet sheet, Importer importer);

} // namespace rtlock
