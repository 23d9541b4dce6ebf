#pragma once

#include "reports/check/ranking.hpp"

/// Bars of response against deadline. The outline is the bound, and the filling the worst found.
namespace rtlock::reports {

/// A bar for each task, in percent of its deadline.
std::string responses_svg(const Candidate& candidate);

/// The critical task's bar, for a cell of the ranking. All such bars have one scale.
std::string rank_bar_svg(const Rank& rank);

} // namespace rtlock::reports
