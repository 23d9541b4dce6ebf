#pragma once

#include "reports/text.hpp"

#include <span>

namespace rtlock::reports {

/// One HTML page that needs no other file: the ranking, each bound beside the worst found, and each witness.
std::string check_page(const System& system, std::span<const ProtocolCheck> checks,
                       const WitnessPaths& paths);

} // namespace rtlock::reports
