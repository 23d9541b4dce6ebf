#pragma once

#include "workloads/model/system.hpp"

#include <functional>

namespace rtlock {

/// A task asks for `inner` while it holds `outer`: outer ≻ inner in the thesis.
struct Nesting {
    ResourceId outer;
    ResourceId inner;
    TaskId task;            ///< The first task that does so.
    std::uint32_t step = 0; ///< Its lock step.
};

/// Each pair once.
std::vector<Nesting> nestings_of(const System& system);

/// Nestings that lead back to where they start, or none.
std::vector<Nesting> find_nesting_cycle(const System& system);

/// Whether plain mutexes can deadlock. A cycle is harmless if only one task makes it, or if all who do so
/// hold one further resource meanwhile.
bool may_deadlock(const System& system);

/// For each resource, all that lie below it in the transitive closure of ≻.
PerResource<std::vector<ResourceId>> resources_below(const System& system);

/// The same, where resources that one step asks for together also count as nested in each other.
PerResource<std::vector<ResourceId>> resources_depended_on(const System& system);

/// All resources, each before those that lie below it.
std::vector<ResourceId> outermost_first(const System& system);

/// Which lock guards which resource.
struct LockMap {
    PerResource<LockId> lock_of;
    std::size_t locks = 0;
};

LockMap one_lock_for_all(const System& system);

/// A lock per resource group: resources that some job holds together share one.
LockMap resource_groups(const System& system);

/// The same among the resources that `included` accepts. The others get no lock.
LockMap resource_groups_among(const System& system, const std::function<bool(ResourceId)>& included);

} // namespace rtlock
