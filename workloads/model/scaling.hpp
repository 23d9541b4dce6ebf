#pragma once

#include "workloads/model/body.hpp"

#include <string>

namespace rtlock {

/// A factor in millionths, so that it is exact.
enum class Scale : std::int64_t { One = 1'000'000 };
inline constexpr int scale_decimals = 6;

/// "1.2".
std::string scale_text(Scale scale);

// These round up, and throw TimeOverflow.

Time scaled(Time time, Scale scale);
/// `scale` is for its runs, in sections or not.
Body scaled(const Body& body, Scale scale, Scale of_suspensions);

/// With that much more execution before its first section.
Body with_execution_added(const Body& body, Time extra);

} // namespace rtlock
