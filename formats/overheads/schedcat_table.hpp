#pragma once

#include "base/time.hpp"

#include <map>
#include <string>
#include <vector>

namespace rtlock {

/// One of SchedCAT's tables of measured overheads: microseconds of each kind, for several numbers of tasks.
class SchedcatOverheads {
public:
    /// The text starts with a header that SchedCAT's tables have.
    static bool recognises(std::string_view text);

    /// Throws InputError.
    SchedcatOverheads(std::string_view text, const std::string& file);

    [[nodiscard]] bool has(std::string_view title) const { return columns_.contains(title); }

    /// As SchedCAT reads it: no figure is below one for fewer tasks, and the others lie on straight lines
    /// between the rows, or through the two nearest. Zero if there is no such column. Throws TimeOverflow.
    [[nodiscard]] Time at(std::string_view title, std::size_t tasks) const;

private:
    std::vector<double> task_counts_;
    std::map<std::string, std::vector<double>, std::less<>> columns_; ///< By title, in lower case.
};

} // namespace rtlock
