#pragma once

#include "base/time_text.hpp"

#include <map>
#include <optional>
#include <vector>

namespace rtlock {

enum class TaskColumn : std::uint8_t {
    Name,
    Id,
    Wcet,
    Period,
    Deadline,
    Offset,
    Priority,
    Core,
    Resource,
    Length,
    Count,
    Mode,
    Jitter,
    Bcet,
    Suspension,
    Suspensions,
    Preemptive,
    NonPreemptive,
    Cooperative,
    Background,
    Once
};

/// What the columns of a table of tasks mean.
struct TableHeader {
    struct Column {
        std::size_t index = 0;
        std::optional<TimeUnit> unit; ///< From a title such as "wcet_ms" or "Period (ms)", or a row of units.
    };

    explicit TableHeader(std::vector<std::string> column_titles);

    std::vector<std::string> titles;
    std::map<TaskColumn, Column> columns;
    std::vector<std::size_t> unknown;
    std::string ambiguity; ///< Two titles that mean the same.

    /// The missing column whose title is a slip of the pen away from this one. Empty if there is none.
    [[nodiscard]] std::string_view meant_by(std::string_view title) const;
    /// Takes a column for an unknown one after all.
    void disown(TaskColumn column);

    [[nodiscard]] bool names_wcet_and_period() const {
        return columns.contains(TaskColumn::Wcet) && columns.contains(TaskColumn::Period);
    }
};

/// From "ms", "[µs]" or "(in seconds)".
std::optional<TimeUnit> unit_named(std::string_view text);

/// The unit at the end of a title.
std::optional<TimeUnit> unit_in_title(std::string_view title);

} // namespace rtlock
