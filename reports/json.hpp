#pragma once

#include "experiments/slack/slack.hpp"
#include "reports/groups.hpp"
#include "reports/text.hpp"

#include <span>

namespace rtlock::reports {

std::string simulation_json(const System& system, const Simulation& simulation);
std::string analysis_json(const System& system, std::span<const BoundResult> results,
                          std::span<const slack::Slack> slacks = {});
std::string check_json(const System& system, std::span<const ProtocolCheck> checks,
                       const WitnessPaths& paths);
std::string groups_json(const System& system, analysis::Objective objective,
                        const analysis::Grouping& grouping);
std::string catalog_json();

} // namespace rtlock::reports
