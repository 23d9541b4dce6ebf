#pragma once

#include "formats/syntax/field.hpp"
#include "workloads/model/system.hpp"

#include <map>

namespace rtlock {

inline constexpr std::int64_t overheads_format_version = 1;

/// A map from protocols to times, or the preset "table5".
Overheads read_overheads(const Field& field, TimeUnit bare);

/// A map with any of context_switch, release and migration.
SchedulerOverheads read_scheduler_overheads(const Field& field, TimeUnit bare);

/// The `scheduler` of the file with that text. Throws InputError.
SchedulerOverheads parse_scheduler_overheads(const std::string& text, const std::string& file);

/// The preset of that name, or the `overheads` of the file at that path. Throws InputError.
Overheads load_overheads(const std::string& preset_or_file);

} // namespace rtlock
