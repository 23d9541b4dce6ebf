#pragma once

#include "experiments/slack/slack.hpp"
#include "reports/json_value.hpp"

namespace rtlock::reports {

/// It goes below the table of that analysis.
std::string slack_report_text(const System& system, const BoundResult& result, const slack::Slack& slack);
Json slack_json(const System& system, const slack::Slack& slack);

} // namespace rtlock::reports
