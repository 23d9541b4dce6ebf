#pragma once

#include "workloads/generators/study.hpp"

namespace rtlock {

inline constexpr std::int64_t study_format_version = 2;

/// Throws InputError, with `file` and the line.
Study parse_study(const std::string& text, const std::string& file);

} // namespace rtlock
