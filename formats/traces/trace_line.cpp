#include "formats/traces/trace_line.hpp"

#include "base/names.hpp"
#include "base/text_file.hpp"

#include <algorithm>
#include <charconv>
#include <fmt/format.h>

namespace rtlock {
namespace {

bool is_blank_letter(char letter) {
    return letter == ' ' || letter == '\t';
}

/// `trimmed` knows Unicode's blanks too, and is too slow for each field of a trace.
std::string_view without_blanks(std::string_view text) {
    while (!text.empty() && is_blank_letter(text.front())) {
        text.remove_prefix(1);
    }
    while (!text.empty() && is_blank_letter(text.back())) {
        text.remove_suffix(1);
    }
    return text;
}

} // namespace

std::string_view TraceLine::field() {
    rest_ = without_blanks(rest_);
    const bool is_quoted = separator_ != ' ' && rest_.starts_with('"');
    std::size_t end = is_quoted ? std::min(rest_.find('"', 1), rest_.size()) : 0;
    const std::size_t quoted_end = end;
    while (end < rest_.size() &&
           (separator_ == ' ' ? !is_blank_letter(rest_[end]) : rest_[end] != separator_)) {
        ++end;
    }
    const std::string_view text =
        is_quoted ? rest_.substr(1, quoted_end - 1) : without_blanks(rest_.substr(0, end));
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    return text;
}

std::string_view TraceLine::required(std::string_view what) {
    const std::string_view text = field();
    if (text.empty()) {
        throw InputError(fmt::format("the {} is missing", what));
    }
    return text;
}

std::uint64_t TraceLine::number(std::string_view what, std::uint64_t most) {
    return trace_number(required(what), what, most);
}

std::string_view TraceLine::rest() {
    return without_blanks(rest_);
}

std::uint64_t trace_number(std::string_view text, std::string_view what, std::uint64_t most) {
    std::uint64_t value = 0;
    const char* const end = text.data() + text.size();
    if (const auto [stop, error] = std::from_chars(text.data(), end, value);
        error != std::errc{} || stop != end || value > most) {
        throw InputError(
            fmt::format("the {} is {}, and not a whole number from 0 to {}", what, in_quotes(text), most));
    }
    return value;
}

std::string trace_name(std::string_view text) {
    constexpr std::size_t longest_name = 500;
    if (text.size() > longest_name) {
        throw InputError(fmt::format("the name {} is longer than {} bytes", in_quotes(text), longest_name));
    }
    std::string name = printable(text);
    try {
        name = decode_text(name, "");
    } catch (const InputError&) {
        std::ranges::replace_if(
            name, [](unsigned char byte) { return byte >= 0x80; }, '?');
    }
    return std::string{trimmed(name)};
}

} // namespace rtlock
