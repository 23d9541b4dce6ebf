#pragma once

#include "base/time.hpp"

/// Counts of jobs reach 2 x 10^18, so a sum or product with one can pass 64 bits. It then stops at
/// `unlimited`. That changes no result: a smaller limit takes its place, or it multiplies a length of zero,
/// or its product with a length raises TimeOverflow, as the true count's would.
namespace rtlock::analysis {

inline constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

constexpr std::int64_t count_sum(std::int64_t left, std::int64_t right) {
    std::int64_t sum = 0;
    return __builtin_add_overflow(left, right, &sum) ? unlimited : sum;
}

constexpr std::int64_t count_product(std::int64_t left, std::int64_t right) {
    std::int64_t product = 0;
    return __builtin_mul_overflow(left, right, &product) ? unlimited : product;
}

/// Longer than any bound may be, so that charging it raises TimeOverflow.
inline constexpr Time too_long = longest_time + one_tick;

/// The response time of a task for which no bound is known. Any number of its jobs can then be pending.
inline constexpr Time unbounded = too_long;

constexpr Time at_most_too_long(WideInt nanoseconds) {
    return nanoseconds > too_long.ns() ? too_long : Time{static_cast<std::int64_t>(nanoseconds)};
}

} // namespace rtlock::analysis
