#pragma once

#include "base/errors.hpp"
#include "workloads/generators/parameters.hpp"
#include "workloads/model/system.hpp"

namespace rtlock {

/// Counts through a study's whole grid from 1, the last axis fastest.
enum class PointId : std::int64_t {};

struct Axis {
    const Parameter* parameter = nullptr;
    std::vector<std::string> values; ///< Canonical.
};

/// A name that only a higher layer can look up, with its line for error messages.
struct Mention {
    std::string name;
    SourceLine where;
};

/// One curve of a study.
struct Entrant {
    std::string label;
    Mention protocol;
    Mention bound;    ///< Empty: the default.
    Mention grouping; ///< The CGLP's objective. Empty: the default.
    bool honours_reads = true;

    /// How it arranges the point's processors, where that differs from the generator.
    std::uint32_t cluster_size = 0; ///< 0: as generated, or one cluster of all that are not dedicated.
    std::uint32_t dedicated = 0;

    std::int64_t tuning_budget =
        0; ///< The candidates with which the tuner may partition each set. 0: worst-fit.

    [[nodiscard]] bool rearranges() const { return cluster_size != 0 || dedicated != 0; }

    /// False, and no change, if the processors cannot be arranged so.
    bool rearrange(Platform& platform) const;
};

struct Study {
    static constexpr std::int64_t most_points = 10'000'000;
    static constexpr std::int64_t most_sets = 10'000'000'000;

    std::string text;         ///< The study file's text.
    std::int64_t version = 1; ///< Of the file. It decides which defaults apply.
    std::string name;
    std::uint64_t seed = 1;
    std::int64_t sets = 100;
    std::vector<Axis> fixed; ///< With one value each.
    std::vector<Axis> grid;
    std::vector<Entrant> entrants;
    Mention test;
    Mention responses;
    Overheads overheads;
    SourceLine overheads_line;
    bool measures_tightness = false;
    bool measures_blocking = false;
    bool measures_outcomes = false;
    std::int64_t search_budget = 0; ///< 0 if none of these is measured.

    /// Version 1 keeps the bounds, response times and search that were the defaults when it was released, so
    /// that its databases extend with the same counts.
    [[nodiscard]] bool keeps_released_defaults() const { return version == 1; }

    [[nodiscard]] std::int64_t points() const;
    /// One for each axis of the grid.
    [[nodiscard]] std::vector<std::string_view> values_at(PointId point) const;
    /// "processors=4,requests=2", as --where takes it.
    [[nodiscard]] std::string point_text(PointId point) const;
    [[nodiscard]] TaskSetGenerator generator_at(PointId point) const;

    /// All that a task set depends on.
    [[nodiscard]] Random random_for(PointId point, std::int64_t set) const {
        return Random{seed}.stream(static_cast<std::uint64_t>(point)).stream(static_cast<std::uint64_t>(set));
    }
};

/// Part of a grid.
class GridFilter {
public:
    GridFilter() = default;

    /// From "processors=4,8,longest_section=5us..1ms". Empty text is the whole grid. Throws InputError.
    GridFilter(const Study& study, std::string_view text);

    [[nodiscard]] bool accepts(PointId point) const;
    /// Canonical: filters that accept the same points have the same text.
    [[nodiscard]] const std::string& text() const { return text_; }

private:
    std::string text_;
    std::vector<std::vector<bool>> accepted_; ///< By axis and value.
};

} // namespace rtlock
