#pragma once

#include <bit>
#include <compare>
#include <cstdint>
#include <limits>
#include <stdexcept>

namespace rtlock {

/// An instant or a duration in whole nanoseconds.
class Time {
public:
    constexpr Time() = default;
    constexpr explicit Time(std::int64_t nanoseconds) : ns_(nanoseconds) {}

    [[nodiscard]] constexpr std::int64_t ns() const { return ns_; }

    constexpr Time& operator+=(Time other) {
        ns_ += other.ns_;
        return *this;
    }
    constexpr Time& operator-=(Time other) {
        ns_ -= other.ns_;
        return *this;
    }

    friend constexpr Time operator+(Time left, Time right) { return left += right; }
    friend constexpr Time operator-(Time left, Time right) { return left -= right; }
    friend constexpr Time operator*(std::int64_t factor, Time time) { return Time{factor * time.ns_}; }
    friend constexpr Time operator/(Time time, std::int64_t divisor) { return Time{time.ns_ / divisor}; }
    friend constexpr std::int64_t operator/(Time time, Time divisor) { return time.ns_ / divisor.ns_; }
    friend constexpr Time operator%(Time time, Time divisor) { return Time{time.ns_ % divisor.ns_}; }
    friend constexpr auto operator<=>(Time, Time) = default;

private:
    std::int64_t ns_ = 0;
};

inline constexpr Time zero_time{0};
inline constexpr Time one_tick{1};
inline constexpr Time never{std::numeric_limits<std::int64_t>::max()};

/// About 31 years. Up to nine such times add without overflow, so only products and long sums need a check.
inline constexpr Time longest_time{1'000'000'000'000'000'000};

class TimeOverflow : public std::overflow_error {
public:
    TimeOverflow() : std::overflow_error("a computed time overflows the limit of 10^18 ns (31 years)") {}
};

constexpr Time checked_sum(Time left, Time right) {
    std::int64_t sum = 0;
    if (__builtin_add_overflow(left.ns(), right.ns(), &sum) || sum > longest_time.ns()) {
        throw TimeOverflow{};
    }
    return Time{sum};
}

constexpr Time checked_product(std::int64_t factor, Time time) {
    std::int64_t product = 0;
    if (__builtin_mul_overflow(factor, time.ns(), &product) || product > longest_time.ns()) {
        throw TimeOverflow{};
    }
    return Time{product};
}

/// For a dividend that is not negative and a positive divisor.
constexpr std::int64_t divide_up(std::int64_t dividend, std::int64_t divisor) {
    return dividend / divisor + (dividend % divisor != 0 ? 1 : 0);
}

constexpr std::int64_t divide_up(Time dividend, Time divisor) {
    return divide_up(dividend.ns(), divisor.ns());
}

/// To that many binary digits, for a count that is not negative.
constexpr std::int64_t rounded_up(std::int64_t count, unsigned digits) {
    const auto step =
        static_cast<std::int64_t>(std::bit_ceil((static_cast<std::uint64_t>(count) >> digits) + 1));
    return divide_up(count, step) * step;
}

/// Holds the product of two times.
__extension__ using WideInt = __int128;

} // namespace rtlock
