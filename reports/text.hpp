#pragma once

#include "base/time_text.hpp"
#include "experiments/check.hpp"
#include "experiments/slack/slack.hpp"

#include <map>
#include <span>

namespace rtlock::reports {

/// Where each witness was written.
using WitnessPaths = std::map<const Witness*, std::string>;

/// "8 tasks on 4 processors (partitioned), edf".
std::string system_line(const System& system);

/// "omip, bound lp (default, s-oblivious): schedulable by qpa".
std::string bound_heading(const System& system, const BoundResult& result);
/// That heading without its verdict.
std::string bound_title(const BoundResult& result);
/// "2 processors, EDF and that 'a' runs once".
std::string assumptions_text(const System& system);
/// ", assuming 2 processors and EDF", or nothing.
std::string assuming_text(const System& system);
std::string notes_text(const BoundResult& result);

std::string violations_text(std::span<const sim::Violation> violations);

std::string simulation_text(const System& system, const Simulation& simulation);
/// `slacks` has one for each result, or none.
std::string analysis_text(const System& system, std::span<const BoundResult> results,
                          const AnalysisOptions& options, std::span<const slack::Slack> slacks = {});
std::string catalog_text();
/// In Markdown: which protocol's default analysis takes which feature.
std::string features_text();

/// "-" for a task without one.
inline std::string deadline_text(const Task& task) {
    return task.has_deadline() ? time_text(task.deadline) : "-";
}

/// The percentiles of each figure that a simulation shows, in thousandths.
inline constexpr std::array<std::int64_t, 4> shown_quantiles{500, 900, 990, 999};

/// Who held what, who waited for whom, and for how long.
std::vector<std::string> blocking_trace_lines(const System& system, const Witness& witness);

/// The same to four digits, and with only the longest few waits. The figure still shows if it is above
/// `bound`.
std::vector<std::string> brief_trace_lines(const System& system, const Witness& witness,
                                           std::size_t most_waits, Time bound = never);

/// The witness as a system file, with its blocking trace as a comment.
std::string witness_yaml(const System& system, const Witness& witness);

} // namespace rtlock::reports
