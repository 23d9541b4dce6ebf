#pragma once

#include "base/packed_file.hpp"
#include "base/time.hpp"

#include <vector>

/// What the readers of traces in text share.
namespace rtlock {

/// Takes one field after another off a line. Its calls throw InputError without the place.
class TraceLine {
public:
    /// A blank as the separator stands for any run of blanks and tabs.
    TraceLine(std::string_view text, char separator) : rest_(text), separator_(separator) {}

    /// Empty at the end.
    std::string_view field();
    std::string_view required(std::string_view what);
    std::uint64_t number(std::string_view what, std::uint64_t most = UINT64_MAX);
    Time time(std::string_view what) {
        return Time{static_cast<std::int64_t>(number(what, longest_time.ns()))};
    }
    std::string_view rest();

private:
    std::string_view rest_;
    char separator_;
};

std::uint64_t trace_number(std::string_view text, std::string_view what, std::uint64_t most = UINT64_MAX);

/// A name that a system file can hold: UTF-8, printable, and not too long.
std::string trace_name(std::string_view text);

/// Calls `take` with each line that is not blank, and adds the place to its errors. A last line that has no
/// end and that it refuses was cut off, which `notes` hear of.
template <class Take> void for_each_line(LineReader& lines, std::vector<std::string>& notes, Take take) {
    bool is_cut_off = false;
    while (const std::optional<std::string_view> line = lines.next()) {
        try {
            if (line->find_first_not_of(" \t") != std::string_view::npos) {
                take(*line);
            }
        } catch (const InputError& error) {
            if (lines.line_has_end() || lines.where().line == 1) {
                lines.where().fail(error.what());
            }
            is_cut_off = true;
        } catch (const std::overflow_error& error) {
            lines.where().fail(error.what());
        }
    }
    if (is_cut_off || lines.is_cut_off()) {
        notes.emplace_back("the file is cut off, and is read as far as it goes");
    }
}

} // namespace rtlock
