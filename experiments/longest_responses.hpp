#pragma once

#include "experiments/task_search.hpp"

namespace rtlock {

struct LongestResponses {
    PerTask<SharedWitness> of_task; ///< Null where no job of the task was run.
    SharedWitness worst_miss;       ///< Of those, the one furthest past its deadline, if any.
};

/// Gathers them from all searches of a protocol, since a run that was built against one task can hold the
/// longest response of another. With `shrinking`, the worst miss is shrunk.
LongestResponses longest_responses(std::span<const TaskSearch> task_searches, const Shrinking* shrinking);

} // namespace rtlock
