#pragma once

#include <cstdint>

/// Limits on input, so that no file can exhaust the machine. docs/formats.md lists them.
namespace rtlock::limits {

inline constexpr std::size_t file_bytes = 16U << 20U;
inline constexpr std::size_t expanded_bytes = 64U << 20U;
inline constexpr std::size_t value_bytes = 4096;
inline constexpr std::uint64_t unpacked_trace_bytes = std::uint64_t{4} << 30U;
inline constexpr std::size_t trace_line_bytes = 64U << 10U;
inline constexpr std::size_t traced_locks = 65'536;
inline constexpr std::size_t depth = 64;
inline constexpr std::int64_t processors = 4096;
inline constexpr std::size_t tasks = 10'000;
inline constexpr std::size_t resources = 4096;
inline constexpr std::int64_t replicas = 1'000'000;
inline constexpr std::int64_t priority = 1'000'000'000'000;
inline constexpr std::size_t held_at_once = 256;

/// A file's values, and also a system's steps, claims and listed runs, after aliases and counts are expanded.
inline constexpr std::size_t items = 4'000'000;

} // namespace rtlock::limits
