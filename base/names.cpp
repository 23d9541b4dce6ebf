#include "base/names.hpp"

#include "base/errors.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>

namespace rtlock {
namespace {

constexpr std::size_t longest_quote = 60;

bool continues_character(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

} // namespace

std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    std::vector<std::size_t> above = row;
    std::vector<std::size_t> two_above = row;
    for (std::size_t i = 1; i <= from.size(); ++i) {
        two_above.swap(above);
        above.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= to.size(); ++j) {
            const std::size_t replace = from[i - 1] == to[j - 1] ? 0 : 1;
            row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + replace});
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
                row[j] = std::min(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return row.back();
}

std::string lower_case(std::string_view text) {
    std::string lower{text};
    for (char& letter : lower) {
        if (letter >= 'A' && letter <= 'Z') {
            letter = static_cast<char>(letter - 'A' + 'a');
        }
    }
    return lower;
}

std::string_view trimmed(std::string_view text) {
    constexpr std::array<std::string_view, 6> blanks{" ", "\t", "\r", "\n", "\u00A0", "\u202F"};
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view blank : blanks) {
            text.remove_prefix(text.starts_with(blank) ? blank.size() : 0);
            text.remove_suffix(text.ends_with(blank) ? blank.size() : 0);
        }
    }
    return text;
}

std::vector<std::string> comma_separated(std::string_view list) {
    std::vector<std::string> items;
    for (std::size_t start = 0; start <= list.size();) {
        const std::size_t end = std::min(list.find(',', start), list.size());
        items.emplace_back(trimmed(list.substr(start, end - start)));
        start = end + 1;
    }
    return items;
}

std::string first_few_in_words(std::vector<std::string> items, std::size_t most) {
    if (const std::size_t count = items.size(); count > most) {
        items.resize(most);
        items.back() = fmt::format("{} more", count - most + 1);
    }
    return listed_in_words(items);
}

std::string listed_in_words(std::span<const std::string> items) {
    if (items.size() < 2) {
        return items.empty() ? "" : items.front();
    }
    return fmt::format("{} and {}", fmt::join(items.first(items.size() - 1), ", "), items.back());
}

std::string printable(std::string_view text) {
    std::string shown;
    for (const char letter : text) {
        const auto byte = static_cast<unsigned char>(letter);
        if (byte < 0x20 || byte == 0x7F) {
            shown += fmt::format("\\x{:02x}", byte);
        } else {
            shown += letter;
        }
    }
    return shown;
}

std::string in_quotes(std::string_view text) {
    std::size_t length = std::min(text.size(), longest_quote);
    while (length < text.size() && continues_character(text[length])) {
        ++length;
    }
    return fmt::format("'{}{}'", printable(text.substr(0, length)), length < text.size() ? "..." : "");
}

std::string unknown_name(std::string_view kind, std::string_view name,
                         std::span<const std::string_view> known) {
    const std::string wanted = lower_case(name.substr(0, longest_quote));
    std::string_view nearest;
    std::size_t least = 1 + std::max<std::size_t>(1, wanted.size() / 3);
    for (const std::string_view candidate : known) {
        const std::size_t distance = edit_distance(wanted, lower_case(candidate));
        const bool is_negated = wanted.starts_with("non") && !candidate.starts_with("non");
        if (distance < least && !is_negated) {
            least = distance;
            nearest = candidate;
        }
    }
    const std::string problem = fmt::format("unknown {} {}", kind, in_quotes(name));
    if (!nearest.empty()) {
        return fmt::format("{}; did you mean {}?", problem, in_quotes(nearest));
    }
    constexpr std::size_t most_listed = 50;
    const auto listed = known.first(std::min(known.size(), most_listed));
    return fmt::format("{}; expected one of: {}{}", problem,
                       printable(fmt::format("{}", fmt::join(listed, ", "))),
                       listed.size() < known.size() ? ", ..." : "");
}

std::size_t find_name(std::string_view kind, std::string_view name, std::span<const std::string_view> known) {
    const auto found = std::ranges::find(known, lower_case(trimmed(name)));
    if (found == known.end()) {
        throw InputError(unknown_name(kind, name, known));
    }
    return static_cast<std::size_t>(found - known.begin());
}

} // namespace rtlock
