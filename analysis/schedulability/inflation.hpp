#pragma once

#include "analysis/bound.hpp"
#include "analysis/schedulability/registry.hpp"

namespace rtlock::analysis {

/// A body that ends in steps that take no time needs a processor once more after its last run. The tests know
/// only work that takes time, so such a job is charged a tick.
Time last_tick(const Task& task);

/// The tasks as a schedulability test sees them, with their blocking.
PerCluster<Cluster> inflated_clusters(const AnalysisContext& context, const BlockingTerms& blocking,
                                      Costs costs);

} // namespace rtlock::analysis
