#pragma once

#include "experiments/check.hpp"

namespace rtlock {

/// What was found under one protocol, for its bounds to be compared with.
struct Evidence {
    const ProtocolCheck& found; ///< Its responses, its miss and its broken run.
    std::span<const TaskSearch> task_searches;
    bool sporadic = true;     ///< Releases are a period apart in all of it.
    bool as_released = false; ///< See CheckOptions::as_released.
};

/// The analysis shows that no deadline is missed. A refuted bound shows nothing.
bool proves_deadlines(const BoundResult& analysed);

/// Compares each claim of an analysis, on blocking, responses and deadlines, with the evidence.
BoundCheck compare_claims(BoundResult analysed, const Evidence& evidence);

} // namespace rtlock
