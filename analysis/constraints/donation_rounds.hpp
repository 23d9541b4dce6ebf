#pragma once

#include "analysis/constraints/parallel_prefixes.hpp"

namespace rtlock::analysis {

/// Replica-request priority donation in a cluster of several processors.
/// A job is pi-blocked by the round of its own request, and before that by the round of one
/// lower-priority request to which it donates.
void state_donation_rounds(BlockingProgram& program, const SplitSections& sections, LockId lock,
                           Count requests);

} // namespace rtlock::analysis
