#pragma once

#include "workloads/resources/nesting.hpp"

#include <map>

namespace rtlock {

/// The orders in which tasks were seen to nest locks.
class LockOrders {
public:
    /// The task is prepared to wait for `inner` while it holds the others.
    void add(TaskId task, std::span<const Claim> held, ResourceId inner);

    /// Each group of nestings that can close a cycle of waiting tasks. As in `may_deadlock`, a cycle is
    /// harmless if only one task makes it, or if all who do so hold one further lock meanwhile.
    [[nodiscard]] std::vector<std::vector<Nesting>> deadlocks() const;

private:
    /// By outer lock, inner lock and task: the locks that were held for writing every time.
    std::map<std::tuple<ResourceId, ResourceId, TaskId>, std::vector<ResourceId>> gates_;
};

} // namespace rtlock
