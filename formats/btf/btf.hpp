#pragma once

#include "workloads/traces/observation.hpp"

/// The Best Trace Format: a line of text for each event.
namespace rtlock::btf {

/// Whether a file that starts with these lines is such a trace.
bool is_start_of_trace(std::span<const std::string> lines);

/// Throws InputError.
Observation read_btf(const std::string& path, const ObservationOptions& options);

} // namespace rtlock::btf
