#pragma once

#include "base/names.hpp"

#include <cstdint>

namespace rtlock::analysis {

/// What bounds a task's response time. docs/response-times.md describes each.
enum class Method : std::uint8_t {
    None,
    BusyWindow,
    SuspensionAware,
    GlobalOblivious,
    GlobalAware,
    LookBack,
    Tardiness,
    Test
};
inline constexpr EnumNames<Method, 8> method_names{"method",
                                                   {"none", "busy-window", "suspension-aware",
                                                    "global-oblivious", "global-aware", "look-back",
                                                    "tardiness", "test"}};

} // namespace rtlock::analysis
