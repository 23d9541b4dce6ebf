#include "formats/table/table_header.hpp"

#include "base/names.hpp"
#include "formats/foreign/unknown_fields.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {
namespace {

/// The spellings are in lower case, without punctuation, and have a blank on each side.
template <class Meaning> struct Spellings {
    Meaning meaning;
    std::string_view words;

    [[nodiscard]] bool include(const std::string& word) const {
        return words.find(" " + word + " ") != std::string_view::npos;
    }
};

constexpr auto unit_spellings = std::to_array<Spellings<TimeUnit>>({
    {TimeUnit::Nanoseconds, " ns nsec nanosecond nanoseconds "},
    {TimeUnit::Microseconds, " us \u03BCs usec \u03BCsec microsecond microseconds "},
    {TimeUnit::Milliseconds, " ms msec millisecond milliseconds "},
    {TimeUnit::Seconds, " s sec second seconds "},
});

constexpr auto column_spellings = std::to_array<Spellings<TaskColumn>>({
    {TaskColumn::Name, " name taskname "},
    {TaskColumn::Id, " id taskid pid "},
    {TaskColumn::Wcet,
     " wcet wcets c ci et e cost executiontime exectime execution exec computationtime computation "
     "worstcaseexecutiontime runtime "},
    {TaskColumn::Period,
     " period t ti periods timeperiod mininterarrival minimuminterarrivaltime interarrivaltime "},
    {TaskColumn::Deadline, " deadline deadlines d di relativedeadline reldeadline "},
    {TaskColumn::Offset, " offset offsets phase o "},
    {TaskColumn::Priority, " priority prio "},
    {TaskColumn::Core,
     " core cpu processor partition cluster coreid cpuid processorid pe peid processingelement "},
    {TaskColumn::Resource, " resource lock mutex semaphore sharedresource "},
    {TaskColumn::Length,
     " length cs cslength section sectionlength criticalsection criticalsectionlength holdtime "},
    {TaskColumn::Count, " count requests "},
    {TaskColumn::Mode, " mode "},
    {TaskColumn::Jitter, " jitter j ji releasejitter maxjitter activationjitter "},
    {TaskColumn::Bcet, " bcet bcets bestcaseexecutiontime "},
    {TaskColumn::Suspension, " suspension selfsuspension suspensiontime selfsuspensiontime maxsuspension "},
    {TaskColumn::Preemptive, " preemptive preemptible preemptable preemption preempt ispreemptive "},
    {TaskColumn::Suspensions, " suspensions "},
    {TaskColumn::NonPreemptive, " nonpreemptive nonpreemptible nonpreemptable "},
    {TaskColumn::Cooperative, " cooperative "},
    {TaskColumn::Background, " background "},
    {TaskColumn::Once, " once oneshot "},
});

/// Ambiguous titles. Each means the first of its columns that no other title has taken: P is the period or,
/// if there is also a T, the priority.
constexpr auto second_choices = std::to_array<Spellings<TaskColumn>>({
    {TaskColumn::Name, " task tasks process thread "},
    {TaskColumn::Id, " task tasks process thread "},
    {TaskColumn::Wcet, " burst bursttime cpuburst "},
    {TaskColumn::Period, " p pi "},
    {TaskColumn::Priority, " p pi "},
    {TaskColumn::Offset, " arrival arrivaltime release releasetime "},
});

std::optional<TimeUnit> unit_spelt(const std::string& word) {
    const auto found =
        std::ranges::find_if(unit_spellings, [&](const auto& unit) { return unit.include(word); });
    return found != unit_spellings.end() ? std::optional{found->meaning} : std::nullopt;
}

struct Title {
    std::string word;
    std::optional<TimeUnit> unit;
};

Title parse_title(std::string_view text) {
    std::vector<std::string> words = words_of_title(text);
    Title title;
    title.unit = words.size() > 1 ? unit_spelt(words.back()) : std::nullopt;
    if (title.unit) {
        words.pop_back();
        std::erase(words, "in");
    }
    title.word = fmt::format("{}", fmt::join(words, ""));
    // As in "wcetms". A bare "s" would turn a plural into seconds.
    for (const std::string_view unit : {"ns", "us", "\u03BCs", "ms"}) {
        const std::string stem =
            title.word.substr(0, title.word.size() - std::min(unit.size(), title.word.size()));
        if (!title.unit && title.word.ends_with(unit) &&
            std::ranges::any_of(column_spellings, [&](const auto& column) { return column.include(stem); })) {
            return {stem, unit_spelt(std::string{unit})};
        }
    }
    return title;
}

} // namespace

TableHeader::TableHeader(std::vector<std::string> column_titles) : titles(std::move(column_titles)) {
    std::vector<Title> parsed;
    for (const std::string& text : titles) {
        const std::size_t index = parsed.size();
        const Title& title = parsed.emplace_back(parse_title(text));
        const auto found = std::ranges::find_if(column_spellings,
                                                [&](const auto& each) { return each.include(title.word); });
        if (found == column_spellings.end()) {
            unknown.push_back(index);
        } else if (const auto [first, is_new] =
                       columns.try_emplace(found->meaning, Column{index, title.unit});
                   !is_new) {
            ambiguity = in_quotes(titles[first->second.index]) + " and " + in_quotes(text);
        }
    }
    for (const Spellings<TaskColumn>& choice : second_choices) {
        std::erase_if(unknown, [&](std::size_t index) {
            return choice.include(parsed[index].word) &&
                   columns.try_emplace(choice.meaning, Column{index, parsed[index].unit}).second;
        });
    }
    // Elsewhere N could as well be a number of instances.
    if (!parsed.empty() && parsed.front().word == "n" &&
        columns.try_emplace(TaskColumn::Id, Column{}).second) {
        unknown.erase(unknown.begin());
    }
}

std::string_view TableHeader::meant_by(std::string_view title) const {
    const std::string word = parse_title(title).word;
    for (const auto& [meaning, words] : column_spellings) {
        const std::string_view usual = words.substr(1, words.find(' ', 1) - 1);
        // A short word has too many neighbours with a meaning of their own.
        const std::size_t slips = usual.size() >= 10 ? 2 : 1;
        if (usual.size() >= 6 && word != usual && !columns.contains(meaning) &&
            word.size() <= usual.size() + slips && edit_distance(word, usual) <= slips) {
            return usual;
        }
    }
    return "";
}

void TableHeader::disown(TaskColumn column) {
    if (const auto known = columns.extract(column)) {
        unknown.insert(std::ranges::upper_bound(unknown, known.mapped().index), known.mapped().index);
    }
}

std::optional<TimeUnit> unit_named(std::string_view text) {
    std::vector<std::string> words = words_of_title(text);
    std::erase(words, "in");
    return unit_spelt(fmt::format("{}", fmt::join(words, "")));
}

std::optional<TimeUnit> unit_in_title(std::string_view title) {
    return parse_title(title).unit;
}

} // namespace rtlock
