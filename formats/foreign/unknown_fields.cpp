#include "formats/foreign/unknown_fields.hpp"

#include "base/names.hpp"
#include "base/unicode.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {
namespace {

using Words = std::vector<std::string>;

bool has_word(const Words& words, std::initializer_list<std::string_view> wanted) {
    return std::ranges::find_first_of(words, wanted) != words.end();
}

bool contains_any(std::string_view text, std::initializer_list<std::string_view> parts) {
    return std::ranges::any_of(
        parts, [&](std::string_view part) { return text.find(part) != std::string_view::npos; });
}

std::string run_together(const Words& words) {
    return fmt::format("{}", fmt::join(words, ""));
}

bool names_a_delay(const Words& words) {
    return contains_any(run_together(words),
                        {"jitter", "suspen", "block", "overhead", "preempt", "cooperative", "affinit",
                         "depend", "predecess", "successor", "preceden", "mutex", "semaphore", "resource",
                         "section", "contextswitch"}) ||
           has_word(words,
                    {"j", "ji", "b", "bi", "np", "cs", "lock", "locks", "sleep", "delay", "cores", "cpus"});
}

/// Results, labels, and times that are no worst case.
bool is_harmless(Words words) {
    if (has_word(words, {"bcet",        "acet",        "bcrt",        "wcrt",        "best",    "average",
                         "avg",         "mean",        "stddev",      "response",    "slack",   "laxity",
                         "turnaround",  "hyperperiod", "utilization", "utilisation", "util",    "density",
                         "schedulable", "comment",     "comments",    "note",        "notes",   "remark",
                         "remarks",     "description", "label",       "owner",       "author",  "color",
                         "colour",      "version",     "revision",    "date",        "unnamed", "memory",
                         "stack",       "energy",      "power"})) {
        return true;
    }
    std::erase_if(words, [](const std::string& word) {
        return has_word({word}, {"task", "time", "ns", "us", "ms", "kb", "bytes", "hz"});
    });
    return has_word({run_together(words)},
                    {"u",      "ui",    "r",      "ri",         "load", "no",     "nr",          "num",
                     "number", "index", "idx",    "row",        "line", "i",      "id",          "frequency",
                     "freq",   "rate",  "finish", "completion", "wss",  "weight", "criticality", "asil"});
}

/// With any unit. A range such as "1-3" counts too.
bool is_numeric(const std::string& value) {
    const std::size_t digit = value.find_first_of("0123456789");
    return digit != std::string::npos && digit == value.find_first_not_of("+-.,<=~[(");
}

} // namespace

std::vector<std::string> words_of_title(std::string_view title) {
    Words words{""};
    unsigned char before = 0;
    for (const char letter : trimmed(title)) {
        const auto byte = static_cast<unsigned char>(letter);
        const bool separates = byte < 0x80 && std::isalnum(byte) == 0;
        if (separates || (std::isupper(byte) != 0 && std::islower(before) != 0)) {
            words.emplace_back();
        }
        if (!separates) {
            words.back() += letter;
        }
        before = byte;
    }
    std::ranges::transform(words, words.begin(), folded_name);
    std::erase(words, "");
    return words;
}

bool is_no_value(std::string_view text) {
    return has_word({lower_case(trimmed(text))},
                    {"", "n/a", "#n/a", "na", "nan", "null", "none", "-", "--", "–", "—"});
}

bool is_zero_or_false(const std::string& value) {
    const bool has_zero = value.find('0') != std::string::npos;
    return is_no_value(value) || has_word({value}, {"false", "no", "n", "off", "[]", "{}"}) ||
           (has_zero && value.find_first_not_of("0.,+-enums%\u03BC") == std::string::npos);
}

bool is_recognised_field(std::string_view title) {
    return names_a_delay(words_of_title(title)) || is_harmless(words_of_title(title));
}

bool may_change_verdict(std::string_view title, std::string_view value) {
    const Words words = words_of_title(title);
    const std::string folded = folded_name(value);
    if (has_word({run_together(words)},
                 {"preemptive", "preemptible", "preemptable", "preemption", "preempt", "ispreemptive"})) {
        return !has_word({folded}, {"", "-", "n/a", "1", "true", "yes", "y", "on", "full", "preemptive"});
    }
    if (names_a_delay(words)) {
        return !is_zero_or_false(folded);
    }
    if (is_harmless(words)) {
        return false;
    }
    return (is_numeric(folded) && !is_zero_or_false(folded)) ||
           contains_any(run_together(words_of_title(value)), {"nonpreempt", "cooperative"});
}

} // namespace rtlock
