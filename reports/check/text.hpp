#pragma once

#include "reports/text.hpp"

namespace rtlock::reports {

struct CheckStyle {
    TaskId explained = {};
    bool all = false; ///< The detail of every protocol, and explanations in full.
    bool in_colour = false;
};

/// The answer, a ranking, and the detail of the best protocol and of each one with a finding.
std::string check_text(const System& system, std::span<const ProtocolCheck> checks, const WitnessPaths& paths,
                       const CheckStyle& style);

} // namespace rtlock::reports
