#pragma once

#include "workloads/model/system.hpp"

namespace rtlock::tuning {

/// What the user does not let the tuner change.
struct Constraints {
    std::set<TaskId> kept_clusters = {};
    std::set<TaskId> kept_priorities = {};
    std::vector<std::pair<TaskId, ClusterId>> placements = {};
    std::vector<std::vector<TaskId>> together = {}; ///< The tasks of each share a cluster.
    std::vector<std::vector<TaskId>> apart = {};    ///< No two tasks of each do.
};

/// Tasks that move as one.
struct Unit {
    std::vector<TaskId> tasks;
    ClusterId pinned = {};
    std::set<std::size_t> rivals = {}; ///< The units that it may not share a cluster with.
    double utilization = 0;
};

/// Throws InputError, naming the constraints that contradict each other. It does not look at the number of
/// clusters.
std::vector<Unit> units_of(const System& system, const Constraints& constraints);

/// A cluster for each unit that keeps all constraints, and as many of the `wanted` as come easily. Throws
/// InputError, naming the constraints, if there is none among that many clusters.
std::vector<ClusterId> legal_placement(const System& system, std::span<const Unit> units,
                                       std::span<const ClusterId> wanted, std::uint32_t clusters);

} // namespace rtlock::tuning
