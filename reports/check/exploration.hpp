#pragma once

#include "experiments/check.hpp"

#include <string>

namespace rtlock::reports {

/// What `--exact` has proved, or why it has not.
std::string exploration_text(const ProtocolCheck& check);

} // namespace rtlock::reports
