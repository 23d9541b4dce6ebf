#pragma once

#include "workloads/model/system.hpp"

namespace rtlock {

/// The tasks whose timing can depend on something that the system leaves out of its file. They get no
/// verdict.
PerTask<bool> affected_by_unmodelled(const System& system);

} // namespace rtlock
