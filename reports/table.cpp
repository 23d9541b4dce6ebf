#include "reports/table.hpp"

#include "base/names.hpp"
#include "base/unicode.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock::reports {

Table::Table(std::vector<Column> columns) : columns_(std::move(columns)), widths_(columns_.size()) {
    std::vector<std::string> titles;
    titles.reserve(columns_.size());
    for (const Column& column : columns_) {
        titles.push_back(column.title);
    }
    add_row(titles);
}

void Table::add_row(const std::vector<std::string>& cells) {
    std::vector<Cell> plain;
    plain.reserve(cells.size());
    for (const std::string& cell : cells) {
        plain.push_back({cell});
    }
    add_cells(std::move(plain));
}

void Table::add_cells(std::vector<Cell> cells) {
    for (std::size_t column = 0; column < cells.size(); ++column) {
        cells[column].text = printable(cells[column].text);
        widths_.at(column) = std::max(widths_.at(column), display_width(cells[column].text));
    }
    rows_.push_back(std::move(cells));
}

std::string Table::group_headings(std::string_view indent) const {
    std::string line;
    for (std::size_t column = 0; column < columns_.size();) {
        const std::string& group = columns_[column].group;
        std::size_t width = widths_[column];
        for (++column; column < columns_.size() && columns_[column].group.empty(); ++column) {
            width += widths_[column] + 2;
        }
        line += group.empty() ? std::string(width + 2, ' ')
                              : fmt::format("{:-^{}}  ", fmt::format(" {} ", group), width);
    }
    line.erase(line.find_last_not_of(' ') + 1);
    return line.empty() ? "" : fmt::format("{}{}\n", indent, line);
}

std::string Table::text(std::string_view indent, bool in_colour) const {
    std::string text = group_headings(indent);
    for (const std::vector<Cell>& row : rows_) {
        text += indent;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths_[column] - display_width(row[column].text), ' ');
            const std::string cell = coloured(row[column].text, in_colour ? row[column].tone : Tone::Plain);
            text += columns_[column].align == Align::Left ? cell + padding : padding + cell;
            text += "  ";
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

std::string counted(std::int64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::vector<std::string> wrapped(std::string_view text, std::size_t width) {
    std::vector<std::string> lines;
    while (!text.empty()) {
        const std::string_view word = text.substr(0, text.find(' '));
        text.remove_prefix(std::min(word.size() + 1, text.size()));
        if (lines.empty() || display_width(lines.back()) + 1 + display_width(word) > width) {
            lines.emplace_back(word);
        } else {
            lines.back().append(" ").append(word);
        }
    }
    return lines;
}

} // namespace rtlock::reports
