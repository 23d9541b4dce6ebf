#pragma once

#include "base/ids.hpp"

#include <optional>
#include <set>
#include <span>

namespace rtlock {

/// The processors that a task may run on, by another program's numbers. It is not empty.
using Affinity = std::set<std::uint32_t>;

/// The different affinities, in order, if they are clusters: of one size, and without overlap.
std::optional<std::vector<Affinity>> clusters_among(std::span<const Affinity> affinities);

bool overlap(const Affinity& one, const Affinity& other);

/// The first of the clusters that has this processor, or none.
ClusterId cluster_with(std::span<const Affinity> clusters, std::uint32_t processor);

} // namespace rtlock
