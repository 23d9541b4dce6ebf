#pragma once

#include "formats/system/system_file.hpp"
#include "workloads/traces/observation.hpp"

namespace rtlock {

struct DerivedSystem {
    SystemFile file;
    PerTask<TaskId> task_of;             ///< For each task of the trace. None for one that only idles.
    PerResource<ResourceId> resource_of; ///< For each lock of the trace. None for one that no body has.
};

/// A system whose tasks cover what the trace shows. docs/traces.md has the rules. Throws InputError.
DerivedSystem derive_system(const Observation& seen, const Overrides& overrides);

} // namespace rtlock
