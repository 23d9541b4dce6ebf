#pragma once

#include "experiments/campaign/results.hpp"

/// SVG that stands alone, and that reads in grey as well as in colour.
namespace rtlock::reports {

/// Each protocol's share of schedulable sets, with its confidence band. If the study measures outcomes, a
/// plot for each protocol follows, with the band between proved and refuted.
std::string curves_svg(const campaign::Results& results, const campaign::Scenario& scenario);

/// A box plot for each protocol of how much of a task's bound the search reached.
std::string tightness_svg(const campaign::Results& results);

} // namespace rtlock::reports
