#pragma once

#include "formats/system/system_file.hpp"

namespace rtlock {

/// Whether the file is one of SchedCAT's tables of overheads. Throws InputError if it cannot be read.
bool is_schedcat_overheads(const std::string& file);

/// Gives the system the scheduler's overheads from a file of `native bench`, or all that a table of
/// SchedCAT's has. Throws InputError.
void apply_measured_overheads(SystemFile& loaded, const std::string& file);

} // namespace rtlock
