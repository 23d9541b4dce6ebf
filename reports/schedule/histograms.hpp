#pragma once

#include "sim/monitors/spreads.hpp"

namespace rtlock::reports {

/// A row for each task with jobs, with a histogram of its responses and one of its blocking. They start below
/// `bottom`, which moves down past them.
std::string histograms_svg(const System& system, const PerTask<sim::TaskSpreads>& spreads, double left,
                           double width, double& bottom);

} // namespace rtlock::reports
