#pragma once

#include "base/names.hpp"
#include "base/time.hpp"

#include <string>
#include <string_view>

namespace rtlock {

enum class TimeUnit : std::uint8_t { Nanoseconds, Microseconds, Milliseconds, Seconds };
inline constexpr EnumNames<TimeUnit, 4> time_unit_names{"time unit", {"ns", "us", "ms", "s"}};

TimeUnit parse_time_unit(std::string_view text);

/// A decimal number such as "2.5" or "1e3", times 10^`shift`, with no rounding. Throws InputError if the
/// text is no number, is negative, leaves a fraction or exceeds 10^18.
std::int64_t parse_decimal(std::string_view text, int shift);

/// "2.5ms", "20 µs", or a bare number in the unit `bare`. Throws InputError.
Time parse_time(std::string_view text, TimeUnit bare);

/// The inverse of parse_decimal.
std::string decimal_text(std::int64_t value, int shift);

/// Exact, in the largest unit that keeps the number at 1 or more: "1.25 ms", "99.999 us", "0".
std::string time_text(Time time);

/// The same to at most three decimals, with "~" in front where that rounds.
std::string short_time_text(Time time);

/// Four significant digits, rounded up, so that the text is still an upper bound. `never` is "none".
std::string bound_text(Time bound);
/// The same with more digits where four would reach or pass `limit`, such as a deadline shown beside it.
std::string bound_text(Time bound, Time limit);

/// Four significant digits, rounded down, so that some schedule reaches what the text says.
std::string finding_text(Time found);
/// The same with more digits where four would hide that it is above `limit`.
std::string finding_text(Time found, Time limit);

} // namespace rtlock
