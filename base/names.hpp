#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rtlock {

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);

/// Splits at commas, trims each item, and keeps empty ones.
std::vector<std::string> comma_separated(std::string_view list);

/// "a", "a and b", "a, b and c".
std::string listed_in_words(std::span<const std::string> items);
/// The same in at most `most` places, of which the last may be "7 more".
std::string first_few_in_words(std::vector<std::string> items, std::size_t most);

/// Text from a user, with control characters spelt out so that it cannot drive a terminal.
std::string printable(std::string_view text);

/// Printable, cut to a readable length, and in quotes.
std::string in_quotes(std::string_view text);

/// Edits between two words, where swapping two neighbouring letters is one edit.
std::size_t edit_distance(std::string_view from, std::string_view to);

/// "unknown <kind> 'x'", then the nearest known name if there is a near one, else all of them.
std::string unknown_name(std::string_view kind, std::string_view name,
                         std::span<const std::string_view> known);

/// The position of `name` in `known`, in any letter case. Throws InputError.
std::size_t find_name(std::string_view kind, std::string_view name, std::span<const std::string_view> known);

/// The names of an enumeration's values, in their order.
template <class Enum, std::size_t Count> struct EnumNames {
    std::string_view kind;
    std::array<std::string_view, Count> names;

    [[nodiscard]] std::string_view of(Enum value) const { return names.at(static_cast<std::size_t>(value)); }
    [[nodiscard]] Enum parse(std::string_view name) const {
        return static_cast<Enum>(find_name(kind, name, names));
    }
};

} // namespace rtlock
