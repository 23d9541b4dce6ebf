#include "workloads/model/covering.hpp"

#include <algorithm>

namespace rtlock {
namespace {

using Steps = std::span<const Step>;

/// A piece is an outermost section, a suspension or a yield. There is a gap before each, and one behind the
/// last.
struct Pieces {
    std::vector<Steps> pieces;
    std::vector<RunStep> gaps{1};
};

/// With `singly`, each step but a run is a piece.
Pieces pieces_of(Steps steps, bool singly = false) {
    Pieces split;
    std::size_t held = 0;
    std::size_t start = 0;
    for (std::size_t index = 0; index < steps.size(); ++index) {
        const Step& step = steps[index];
        start = held == 0 ? index : start;
        held = singly ? 0 : held + step.locked().size() - step.unlocked().size();
        if (held == 0 && step.is_run()) {
            split.gaps.back().length = checked_sum(split.gaps.back().length, step.execution());
            split.gaps.back().least += step.least_execution();
        } else if (held == 0) {
            split.pieces.push_back(steps.subspan(start, index + 1 - start));
            split.gaps.emplace_back();
        }
    }
    return split;
}

Steps inside_of(Steps section) {
    return section.subspan(1, section.size() - 2);
}

/// Its first lock is held to its end. Sections that go hand over hand are not like that.
bool is_wrapped(Steps piece) {
    return piece.size() > 1 && piece.front().locked() == piece.back().unlocked() &&
           std::ranges::none_of(inside_of(piece), [&](const Step& step) {
               return std::ranges::find_first_of(step.unlocked(), piece.front().locked()) !=
                      step.unlocked().end();
           });
}

bool is_same_action(const Step& one, const Step& other) {
    return one.suspends() ? other.suspends() : one == other;
}

bool are_alike(Steps one, Steps other) {
    if (!is_same_action(one.front(), other.front())) {
        return false;
    }
    return one.size() == 1 || (is_wrapped(one) && is_wrapped(other)) ||
           std::ranges::equal(
               pieces_of(one, true).pieces, pieces_of(other, true).pieces,
               [](Steps left, Steps right) { return is_same_action(left.front(), right.front()); });
}

using Matches = std::vector<std::pair<std::size_t, std::size_t>>;

Matches greedy_matches(const std::vector<Steps>& first, const std::vector<Steps>& second) {
    Matches matches;
    for (std::size_t index = 0; index < first.size() && matches.size() < second.size(); ++index) {
        if (are_alike(first[index], second[matches.size()])) {
            matches.emplace_back(index, matches.size());
        }
    }
    return matches;
}

/// A longest common subsequence, unless that is too much work. Any common subsequence gives a covering.
Matches matches_of(const std::vector<Steps>& first, const std::vector<Steps>& second) {
    constexpr std::size_t most_cells = 1U << 22U;
    Matches matches = greedy_matches(first, second);
    const std::size_t width = second.size() + 1;
    if (matches.size() == std::min(first.size(), second.size()) || first.size() * width > most_cells) {
        return matches;
    }
    std::vector<std::uint32_t> common((first.size() + 1) * width);
    const auto at = [&](std::size_t row, std::size_t column) -> std::uint32_t& {
        return common[row * width + column];
    };
    for (std::size_t row = first.size(); row-- != 0;) {
        for (std::size_t column = second.size(); column-- != 0;) {
            at(row, column) =
                std::max({at(row + 1, column), at(row, column + 1),
                          are_alike(first[row], second[column]) ? at(row + 1, column + 1) + 1 : 0U});
        }
    }
    matches.clear();
    for (std::size_t row = 0, column = 0; row < first.size() && column < second.size();) {
        if (at(row, column) == at(row + 1, column + 1) + 1 && are_alike(first[row], second[column])) {
            matches.emplace_back(row++, column++);
        } else if (at(row, column) == at(row + 1, column)) {
            ++row;
        } else {
            ++column;
        }
    }
    return matches;
}

void append_covering(std::vector<Step>& steps, Steps first, Steps second);
void append_in_step(std::vector<Step>& steps, const Pieces& first, const Pieces& second);

void append_alike(std::vector<Step>& steps, Steps one, Steps other) {
    if (one.size() == 1) {
        steps.push_back(one.front().suspension() >= other.front().suspension() ? one.front() : other.front());
    } else if (is_wrapped(one)) {
        steps.push_back(one.front());
        append_covering(steps, inside_of(one), inside_of(other));
        steps.push_back(one.back());
    } else {
        append_in_step(steps, pieces_of(one, true), pieces_of(other, true));
    }
}

/// For two ways whose pieces are alike, one by one.
void append_in_step(std::vector<Step>& steps, const Pieces& first, const Pieces& second) {
    for (std::size_t index = 0; index < first.gaps.size(); ++index) {
        append_run(steps, std::max(first.gaps[index].length, second.gaps[index].length),
                   std::min(first.gaps[index].least, second.gaps[index].least));
        if (index < first.pieces.size()) {
            append_alike(steps, first.pieces[index], second.pieces[index]);
        }
    }
}

/// What one way has between two matches.
struct Unmatched {
    std::span<const Steps> pieces;
    std::span<RunStep> gaps;

    Unmatched(Pieces& all, std::size_t from, std::size_t until)
        : pieces(std::span{all.pieces}.subspan(from, until - from)),
          gaps(std::span{all.gaps}.subspan(from, until - from + 1)) {}
};

Time length_of(std::span<const RunStep> gaps) {
    Time sum;
    for (const RunStep& gap : gaps) {
        sum = checked_sum(sum, gap.length);
    }
    return sum;
}

/// The first way's pieces come before the second's. A way that leaves pieces out can use the gaps around
/// them.
void append_unmatched(std::vector<Step>& steps, const Unmatched& first, const Unmatched& second) {
    Time& joint = first.gaps.back().length;
    joint -= std::min(joint, length_of(second.gaps.subspan(1)));
    joint += std::max(zero_time, second.gaps.front().length - length_of(first.gaps));
    const auto append_piece = [&](Steps piece) {
        for (const Step& step : piece) {
            steps.push_back(step.is_run() ? Step::run(step.execution()) : step);
        }
    };
    for (std::size_t index = 0; index < first.pieces.size(); ++index) {
        append_run(steps, first.gaps[index].length);
        append_piece(first.pieces[index]);
    }
    append_run(steps, joint);
    for (std::size_t index = 0; index < second.pieces.size(); ++index) {
        append_piece(second.pieces[index]);
        append_run(steps, second.gaps[index + 1].length);
    }
}

std::vector<Step> without_yields(Steps steps) {
    std::vector<Step> rest;
    std::ranges::remove_copy_if(steps, std::back_inserter(rest), &Step::yields);
    return rest;
}

void append_covering(std::vector<Step>& steps, Steps first, Steps second) {
    Pieces ones = pieces_of(first);
    Pieces others = pieces_of(second);
    if (std::ranges::equal(ones.pieces, others.pieces, are_alike)) {
        return append_in_step(steps, ones, others);
    }
    if (std::ranges::any_of(first, &Step::yields) || std::ranges::any_of(second, &Step::yields)) {
        return append_covering(steps, without_yields(first), without_yields(second));
    }
    std::pair<std::size_t, std::size_t> next;
    for (const auto& [one, other] : matches_of(ones.pieces, others.pieces)) {
        append_unmatched(steps, {ones, next.first, one}, {others, next.second, other});
        append_alike(steps, ones.pieces[one], others.pieces[other]);
        next = {one + 1, other + 1};
    }
    append_unmatched(steps, {ones, next.first, ones.pieces.size()},
                     {others, next.second, others.pieces.size()});
}

} // namespace

void append_run(std::vector<Step>& steps, Time length, Time least) {
    if (!steps.empty() && steps.back().is_run()) {
        steps.back() =
            Step::run(checked_sum(steps.back().execution(), length), steps.back().least_execution() + least);
    } else if (length != zero_time) {
        steps.push_back(Step::run(length, least));
    }
}

std::vector<Step> covering(std::span<const Step> first, std::span<const Step> second) {
    std::vector<Step> steps;
    steps.reserve(std::max(first.size(), second.size()));
    append_covering(steps, first, second);
    return steps;
}

} // namespace rtlock
