#pragma once

#include "formats/table/task_table.hpp"

namespace rtlock {

/// Yes or no, in their usual spellings. A blank is no.
std::optional<bool> flag_in(std::string_view cell);

/// Settles by their cells what the columns mean, and tells the importer of those that rtlock does not read.
/// Throws InputError.
void settle_columns(TaskTable& table, Importer& importer);

} // namespace rtlock
