#include "base/time_text.hpp"

#include "base/errors.hpp"
#include "base/names.hpp"

#include <algorithm>
#include <charconv>
#include <fmt/format.h>
#include <optional>

namespace rtlock {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

int digits_per_unit(TimeUnit unit) {
    return 3 * static_cast<int>(unit);
}

std::int64_t power_of_ten(int exponent) {
    std::int64_t power = 1;
    for (int i = 0; i < exponent; ++i) {
        power *= 10;
    }
    return power;
}

/// The value digits × 10^exponent, and the text that follows it.
struct Decimal {
    std::string digits;
    std::int64_t exponent = 0;
    std::string_view rest;
};

std::string_view take_digits(std::string_view& text) {
    const std::string_view digits = text.substr(0, text.find_first_not_of(decimal_digits));
    text.remove_prefix(digits.size());
    return digits;
}

bool take(std::string_view& text, char letter) {
    const bool present = text.starts_with(letter);
    text.remove_prefix(present ? 1 : 0);
    return present;
}

std::int64_t take_exponent(std::string_view& text) {
    std::string_view rest = text;
    if (!take(rest, 'e') && !take(rest, 'E')) {
        return 0;
    }
    const bool negative = !take(rest, '+') && take(rest, '-');
    const std::string_view digits = take_digits(rest);
    if (digits.empty()) {
        return 0;
    }
    text = rest;
    int exponent = std::numeric_limits<int>::max(); // stays when the digits overflow
    std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
    return negative ? -exponent : exponent;
}

Decimal read_decimal(std::string_view text, std::string_view expected) {
    std::string_view rest = trimmed(text);
    if (rest.starts_with('-')) {
        throw InputError(fmt::format("{} is negative", in_quotes(text)));
    }
    take(rest, '+');
    Decimal number;
    number.digits = take_digits(rest);
    if (take(rest, '.')) {
        const std::string_view fraction = take_digits(rest);
        number.digits += fraction;
        number.exponent = -std::ssize(fraction);
    }
    if (number.digits.empty()) {
        throw InputError(fmt::format("{} is not {}", in_quotes(text), expected));
    }
    if (rest.starts_with(',')) {
        throw InputError(fmt::format(
            "{} has a comma; write decimals with a point, and no thousands separator", in_quotes(text)));
    }
    number.exponent += take_exponent(rest);
    number.rest = trimmed(rest);
    return number;
}

/// Nothing if a fraction remains; more than 10^18 if the value is too large.
std::optional<std::int64_t> whole_value(const Decimal& number, int shift) {
    const std::size_t first = number.digits.find_first_not_of('0');
    if (first == std::string::npos) {
        return 0;
    }
    const std::size_t end = number.digits.find_last_not_of('0') + 1;
    const std::int64_t zeros =
        number.exponent + shift + static_cast<std::int64_t>(number.digits.size() - end);
    if (zeros < 0) {
        return std::nullopt;
    }
    constexpr std::int64_t most_digits = 19;
    if (zeros + static_cast<std::int64_t>(end - first) > most_digits) {
        return never.ns();
    }
    const std::string all =
        number.digits.substr(first, end - first).append(static_cast<std::size_t>(zeros), '0');
    std::int64_t value = never.ns();
    std::from_chars(all.data(), all.data() + all.size(), value);
    return value;
}

TimeUnit fitting_unit(Time time) {
    const auto digits = static_cast<int>(std::to_string(std::abs(time.ns())).size());
    return static_cast<TimeUnit>(std::min((digits - 1) / 3, static_cast<int>(TimeUnit::Seconds)));
}

/// The value of the fourth significant digit's place.
Time fourth_digit(Time time) {
    return Time{power_of_ten(static_cast<int>(std::to_string(std::abs(time.ns())).size()) - 4)};
}

Time rounded_down(Time time, Time step) {
    const Time rest = time % step;
    return time - (rest < zero_time ? rest + step : rest);
}

Time rounded_up(Time time, Time step) {
    return rounded_down(time + step - one_tick, step);
}

/// Adds digits until the rounded time lies on the same side of `limit` as the exact one.
Time rounded_beside(Time time, Time limit, Time (*round)(Time, Time)) {
    Time step = fourth_digit(time);
    while ((round(time, step) <=> limit) != (time <=> limit)) {
        step = step / 10;
    }
    return round(time, step);
}

} // namespace

TimeUnit parse_time_unit(std::string_view text) {
    const bool micro_sign = text == "\u00B5s" || text == "\u03BCs";
    return micro_sign ? TimeUnit::Microseconds : time_unit_names.parse(text);
}

std::int64_t parse_decimal(std::string_view text, int shift) {
    const Decimal number = read_decimal(text, "a number");
    if (!number.rest.empty()) {
        throw InputError(fmt::format("{} is not a number", in_quotes(text)));
    }
    const auto value = whole_value(number, shift);
    if (!value) {
        throw InputError(shift == 0 ? fmt::format("{} is not a whole number", in_quotes(text))
                                    : fmt::format("{} has more than {} decimals", in_quotes(text), shift));
    }
    if (*value > longest_time.ns()) {
        throw InputError(fmt::format("{} is too large", in_quotes(text)));
    }
    return *value;
}

Time parse_time(std::string_view text, TimeUnit bare) {
    constexpr std::string_view expected = "a time such as 250, 20us or 2.5ms";
    const Decimal number = read_decimal(text, expected);
    if (number.rest.find_first_of(decimal_digits) != std::string_view::npos) {
        throw InputError(fmt::format("{} is not {}", in_quotes(text), expected));
    }
    const TimeUnit unit = number.rest.empty() ? bare : parse_time_unit(number.rest);
    const auto value = whole_value(number, digits_per_unit(unit));
    if (!value) {
        throw InputError(fmt::format("{} is not a whole number of nanoseconds", in_quotes(text)));
    }
    if (*value > longest_time.ns()) {
        throw InputError(
            fmt::format("the time {} overflows the limit of 10^18 ns (31 years)", in_quotes(text)));
    }
    return Time{*value};
}

std::string decimal_text(std::int64_t value, int shift) {
    const std::int64_t scale = power_of_ten(shift);
    if (value % scale == 0) {
        return std::to_string(value / scale);
    }
    std::string text = fmt::format("{}{}.{:0{}}", value < 0 ? "-" : "", std::abs(value / scale),
                                   std::abs(value % scale), shift);
    text.erase(text.find_last_not_of('0') + 1);
    return text;
}

std::string time_text(Time time) {
    if (time == zero_time) {
        return "0";
    }
    const TimeUnit unit = fitting_unit(time);
    return fmt::format("{} {}", decimal_text(time.ns(), digits_per_unit(unit)), time_unit_names.of(unit));
}

std::string short_time_text(Time time) {
    const Time step{power_of_ten(digits_per_unit(fitting_unit(time)) - 3)};
    const Time rounded = ((time + step / 2) / step) * step;
    return (rounded == time ? "" : "~") + time_text(rounded);
}

std::string bound_text(Time bound) {
    return bound_text(bound, never);
}

std::string bound_text(Time bound, Time limit) {
    return bound == never ? "none" : time_text(rounded_beside(bound, limit, rounded_up));
}

std::string finding_text(Time found) {
    return finding_text(found, never);
}

std::string finding_text(Time found, Time limit) {
    return time_text(rounded_beside(found, limit, rounded_down));
}

} // namespace rtlock
