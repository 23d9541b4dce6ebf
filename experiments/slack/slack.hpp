#pragma once

#include "experiments/analyze.hpp"
#include "experiments/slack/edits.hpp"

/// How far a system is from the edge of schedulability, by one analysis. docs/tuning.md has the method.
namespace rtlock::slack {

/// The search for a factor ends here.
inline constexpr Scale largest_factor{1000 * static_cast<std::int64_t>(Scale::One)};

/// The largest factor on some times with which the analysis passes. None if it does not with any.
using Factor = std::optional<Scale>;

struct CostlySection {
    SectionSite site;
    /// How much less the failing tasks would take without it, in all. None if it leaves some of them without
    /// any bound.
    std::optional<Time> cost;
    std::optional<Time> sufficient_length; ///< With which the system passes, if any does.
};

struct Slack {
    Factor all_execution;
    PerTask<Factor> tasks;
    std::vector<std::pair<ResourceId, Factor>> resources; ///< Of very many, those with the longest sections.
    std::vector<TaskId> failing;
    std::vector<CostlySection> sections; ///< The costliest first.
    std::vector<Shortening> together;    ///< If no one section is enough: a few that are.
};

/// `result` is the analysis of `system` with these options. Each figure has passed the same analysis as it is
/// given.
Slack slack_of(const System& system, const BoundResult& result, const AnalysisOptions& options,
               unsigned threads);

} // namespace rtlock::slack
