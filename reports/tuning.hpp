#pragma once

#include "experiments/tuning/tuner.hpp"
#include "formats/system/system_file.hpp"

namespace rtlock::reports {

/// What was changed in the file's system, and each task's slack before and after. `file` is where the result
/// went, if anywhere.
std::string tuning_text(const SystemFile& loaded, const tuning::Tuning& tuning, const std::string& file);
std::string tuning_json(const SystemFile& loaded, const tuning::Tuning& tuning);

/// "12.5%", rounded down.
std::string relative_slack_text(double slack);

} // namespace rtlock::reports
