#pragma once

#include "reports/json_value.hpp"
#include "workloads/traces/observation.hpp"

/// What a trace shows of its locks.
namespace rtlock::reports {

/// Empty for a trace without locks.
std::string lock_report_text(const Observation& seen);

/// Adds `resources` and `lock_cycles`.
void add_lock_report(Json& json, const Observation& seen);

} // namespace rtlock::reports
