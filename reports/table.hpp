#pragma once

#include "reports/tone.hpp"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rtlock::reports {

struct Cell {
    std::string text;
    Tone tone = Tone::Plain;
};

/// Aligned columns for a terminal. Control characters in a cell are spelt out.
class Table {
public:
    enum class Align : std::uint8_t { Left, Right };

    struct Column {
        std::string title;
        Align align = Align::Right;
        std::string group = {}; ///< A heading above this column and those after it, up to the next heading.
    };

    explicit Table(std::vector<Column> columns);

    void add_row(const std::vector<std::string>& cells);
    void add_cells(std::vector<Cell> cells);
    [[nodiscard]] std::string text(std::string_view indent = "", bool in_colour = false) const;

private:
    [[nodiscard]] std::string group_headings(std::string_view indent) const;

    std::vector<Column> columns_;
    std::vector<std::size_t> widths_;
    std::vector<std::vector<Cell>> rows_;
};

inline Table::Column left(std::string title) {
    return {std::move(title), Table::Align::Left};
}

/// "1 job", "2 jobs".
std::string counted(std::int64_t count, std::string_view noun);

/// Breaks the text at spaces into lines of at most `width` columns. A longer word gets a line of its own.
std::vector<std::string> wrapped(std::string_view text, std::size_t width);

} // namespace rtlock::reports
