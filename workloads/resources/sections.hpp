#pragma once

#include "workloads/model/system.hpp"

#include <limits>

namespace rtlock {

/// An outermost critical section: from a lock taken with nothing held until nothing is held again.
struct Section {
    std::uint32_t first_step = 0;
    std::uint32_t last_step = 0;
    Time length;
    std::vector<Claim> claims; ///< One per resource that it uses, in order of first use, at its strongest.

    [[nodiscard]] ResourceId first_resource() const { return claims.front().resource; }
    [[nodiscard]] bool only_reads() const;
};

/// `durations` gives each step's duration. Empty: the stated lengths.
std::vector<Section> sections_of(const Task& task, std::span<const Time> durations = {});
PerTask<std::vector<Section>> sections_of(const System& system);

/// In a RequestName, this stands for no section, but for any time in which the task holds up others.
inline constexpr std::uint32_t no_section = std::numeric_limits<std::uint32_t>::max();

/// "brake" for a task's only section, else "brake/2".
std::string request_label(const System& system, RequestName request);

/// "a, b (read), gpu x2".
std::string claims_text(const System& system, const std::vector<Claim>& claims);

} // namespace rtlock
