#pragma once

#include "workloads/traces/observation.hpp"

namespace rtlock {

enum class TraceFormat : std::uint8_t { Recording, Btf, SchedTrace };

/// By the content. None for anything else, and for a file that cannot be read twice, such as a pipe.
std::optional<TraceFormat> trace_format_of(const std::string& path);

/// A recording or a BTF trace is one file. A sched_trace is one for each processor, and keeps no jobs here.
/// Throws InputError.
Observation observe_trace(std::span<const std::string> paths, const ObservationOptions& options = {});

} // namespace rtlock
