#pragma once

#include "formats/overheads/overheads_file.hpp"
#include "formats/system/system_file.hpp"
#include "schedulers/partition.hpp"

#include <optional>

namespace rtlock {

struct LoadOptions {
    Overrides overrides;
    std::optional<Overheads> overheads;
    std::optional<Fit> fit; ///< Partitions anew even if the file assigns clusters.
    /// Files with the scheduler's overheads: from `native bench`, or SchedCAT's tables.
    std::vector<std::string> overhead_files = {};
};

/// Applies the overheads, and partitions where that is needed. Throws InputError.
void make_ready(SystemFile& loaded, const std::string& file, const LoadOptions& options);

/// A system that is ready to run: parsed and partitioned. Throws InputError.
SystemFile load_system_text(const std::string& bytes, const std::string& file,
                            const LoadOptions& options = {});
SystemFile load_system(const std::string& file, const LoadOptions& options = {});
/// Several files are those of a sched_trace.
SystemFile load_system(std::span<const std::string> files, const LoadOptions& options);

} // namespace rtlock
