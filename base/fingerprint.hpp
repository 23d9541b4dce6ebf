#pragma once

#include "base/ids.hpp"
#include "base/time.hpp"

#include <algorithm>
#include <string_view>
#include <type_traits>
#include <vector>

namespace rtlock {

/// Spells out the state of a run, so that two states with the same bytes have the same futures. It is no
/// hash: different values always give different bytes.
class Fingerprint {
public:
    /// Empties it. Instants are told as their distance from `now`.
    void start(Time now) {
        size_ = 0;
        now_ = now;
    }

    [[nodiscard]] Time now() const { return now_; }
    [[nodiscard]] std::string_view bytes() const { return {bytes_.data(), size_}; }

    /// Takes whole numbers, enumerators, ids and durations.
    template <class... Values> void add(Values... values) {
        if (constexpr std::size_t room = longest_number * sizeof...(Values); size_ + room > bytes_.size()) {
            bytes_.resize(2 * (size_ + room));
        }
        char* end = bytes_.data() + size_;
        ((end = write(end, number_of(values))), ...);
        size_ = static_cast<std::size_t>(end - bytes_.data());
    }

    template <class Values> void add_list(const Values& values) {
        add(values.size());
        for (const auto& value : values) {
            add(value);
        }
    }

    /// All instants that have passed are alike.
    void add_instant(Time instant) { add(instant == never ? Time{-1} : std::max(instant - now_, zero_time)); }

private:
    static constexpr std::size_t longest_number = 10;

    template <class Tag> static std::uint64_t number_of(Id<Tag> id) { return id.index() + 1U; }
    static std::uint64_t number_of(Time time) { return number_of(time.ns()); }
    template <class Value> static std::uint64_t number_of(Value value) {
        const auto bits = static_cast<std::uint64_t>(value);
        if constexpr (std::is_signed_v<Value>) {
            return value < 0 ? ~(bits << 1U) : bits << 1U;
        }
        return bits;
    }

    /// Seven bits a byte. The eighth says that more follow.
    static char* write(char* end, std::uint64_t number) {
        constexpr std::uint64_t more = 0x80;
        for (; number >= more; number >>= 7U) {
            *end++ = static_cast<char>(number | more);
        }
        *end++ = static_cast<char>(number);
        return end;
    }

    std::vector<char> bytes_;
    std::size_t size_ = 0;
    Time now_;
};

} // namespace rtlock
