#pragma once

#include "experiments/campaign/store.hpp"

#include <map>

/// A campaign's database, read back as curves, and the statistics that papers give of those.
namespace rtlock::campaign {

struct Sample {
    double x = 0;
    std::int64_t sets = 0;
    std::int64_t schedulable = 0;
    std::int64_t unschedulable = 0; ///< 0 unless the study measures outcomes.

    [[nodiscard]] double share() const {
        return static_cast<double>(schedulable) / static_cast<double>(sets);
    }
    /// The share of sets that are proved schedulable or undecided. The true share is at most this.
    [[nodiscard]] double share_not_refuted() const {
        return static_cast<double>(sets - unschedulable) / static_cast<double>(sets);
    }
    /// Wilson's score interval, at 95%.
    [[nodiscard]] Interval confidence() const;
};

/// In order of x.
using Curve = std::vector<Sample>;

/// The points that differ only in the grid's last axis.
struct Scenario {
    std::vector<std::string> values; ///< Of the other axes.
    std::vector<Curve> curves;       ///< By protocol.
};

struct Duel {
    std::int64_t wins = 0;
    std::int64_t ties = 0;
    std::int64_t losses = 0;
};

struct StoredFinding {
    std::int64_t point = 0;
    std::size_t protocol = 0;
    std::int64_t set = 0;
    std::string text;
    std::string witness;
};

struct WorstBlocking {
    PointId point{};
    std::size_t protocol = 0;
    Time oblivious;
    Time aware;
};

struct Results {
    Study study;
    std::vector<std::string> programs; ///< The versions of rtlock that wrote the results.
    std::vector<std::string> warnings; ///< About incomplete results.
    bool x_is_number = false;          ///< Else x counts the last axis's values from 0.
    std::int64_t task_sets = 0;
    std::vector<Scenario> scenarios;
    std::vector<Tally> totals;                   ///< By protocol.
    std::map<std::string, std::int64_t> skipped; ///< Points, by reason.
    std::vector<StoredFinding> findings;
    std::vector<WorstBlocking> blockings; ///< By point.

    /// Areas that differ by less than this are a tie: 0.05 if x is a utilization, as in "Concurrency Groups",
    /// and otherwise 1% of the largest possible area.
    [[nodiscard]] double tie() const;
    [[nodiscard]] Duel duel(std::size_t protocol, std::size_t rival) const;
    [[nodiscard]] double mean_area(std::size_t protocol) const;
    /// The scenarios in which no other protocol but `none` is better.
    [[nodiscard]] std::int64_t times_best(std::size_t protocol) const;
};

/// By the trapezoid rule. The area of a single sample is its share.
double area_under(const Curve& curve);

/// The least percentage that `share` of the tasks do not exceed.
std::int64_t percent_quantile(const Tally& tally, double share);

/// `where` is as GridFilter takes it. Throws InputError.
Results read_results(const std::string& path, std::string_view where);

} // namespace rtlock::campaign
