#pragma once

#include "experiments/tuning/tuner.hpp"

namespace rtlock::reports {

/// What was changed in `given`, and each task's slack before and after. `file` is where the result went, if
/// anywhere.
std::string tuning_text(const System& given, const tuning::Tuning& tuning, const std::string& file);
std::string tuning_json(const System& given, const tuning::Tuning& tuning);

/// "12.5%", rounded down.
std::string relative_slack_text(double slack);

} // namespace rtlock::reports
