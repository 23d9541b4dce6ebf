#pragma once

#include "workloads/model/platform.hpp"

#include <vector>

namespace rtlock::sim {

/// What the kernel has to know to charge the scheduler's overheads.
struct Stalls {
    struct Start {
        TaskId task;
        bool has_migrated;
    };
    struct Processor {
        TaskId last_job;
        Time releases_done; ///< When it will have handled all releases so far.
    };

    IdVector<ProcessorId, Processor> processors;
    std::vector<Start> starts; ///< In the current instant, as are the releases.
    std::vector<TaskId> releases;
};

} // namespace rtlock::sim
