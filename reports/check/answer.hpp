#pragma once

#include "reports/check/ranking.hpp"

/// The result of a check in sentences, for the terminal and for the page. Names in them are not yet escaped.
namespace rtlock::reports {

/// One sentence on what fits, and on what breaks the other protocols.
std::string answer_sentence(const System& system, std::span<const Rank> ranks);

/// The best unschedulable candidate that fails in the commonest way, or none.
const Candidate* typical_failure(std::span<const Rank> ranks);

/// A sentence for each bound that is exceeded, verdict that is refuted and monitor that tripped.
std::vector<std::string> finding_sentences(std::span<const Rank> ranks);

} // namespace rtlock::reports
