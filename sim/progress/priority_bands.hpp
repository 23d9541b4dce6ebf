#pragma once

#include "base/time.hpp"

/// Effective priorities above the base ones. A smaller number goes first. They share one integer with the
/// base priorities, since the ready queues compare two of them at each event.
namespace rtlock::sim::priority_bands {

/// Above every base priority, even after adding a turn: the sequence number that orders boosted jobs.
inline constexpr std::int64_t first_boosted = -4 * longest_time.ns();

/// A boosted job goes before those with a later turn.
constexpr std::int64_t boosted(std::int64_t turn) {
    return first_boosted + turn;
}

/// Boosted jobs go by the rank of their ceiling, and then by turn.
constexpr std::int64_t boosted_to_ceiling(std::int64_t ceiling, std::int64_t turn) {
    constexpr std::int64_t turns_per_ceiling = std::int64_t{1} << 44; // more than the steps of any run
    return first_boosted + ceiling * turns_per_ceiling + turn;
}

/// Agents go before all boosted jobs, and among themselves by their jobs' base priorities.
constexpr std::int64_t agent(std::int64_t base_priority) {
    constexpr std::int64_t latest_deadline = 3 * longest_time.ns();
    return first_boosted - latest_deadline + base_priority;
}

/// A job that nothing may preempt goes before agents too.
inline constexpr std::int64_t under_way = -9 * longest_time.ns();

} // namespace rtlock::sim::priority_bands
