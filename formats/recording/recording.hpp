#pragma once

#include "workloads/traces/observation.hpp"

/// The traces of `rtlock record`. docs/traces.md describes their lines.
namespace rtlock::recording {

inline constexpr std::string_view signature = "rtlock-recording";
inline constexpr std::uint64_t version = 1;

enum class WaitKind : std::uint8_t {
    Until,
    Sleep,
    Condition,
    Semaphore,
    Barrier,
    Signal,
    Input,
    Yield,
    Join
};
inline constexpr EnumNames<WaitKind, 9> wait_names{
    "kind of wait",
    {"until", "sleep", "condition", "semaphore", "barrier", "signal", "input", "yield", "join"}};

/// Reads the file twice: first to learn which waits end jobs, and which locks are shared. Throws InputError.
Observation read_recording(const std::string& path, const ObservationOptions& options);

} // namespace rtlock::recording
