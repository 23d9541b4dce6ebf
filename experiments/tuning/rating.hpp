#pragma once

#include "experiments/analyze.hpp"

/// How well a system fares, as one figure that a search can follow even where tasks have no bound.
namespace rtlock::tuning {

struct Rating {
    bool passes = false;

    double least_slack = -std::numeric_limits<double>::infinity();
    /// Less is better. It is below zero for a system that passes, and then falls as the least slack grows.
    double cost = std::numeric_limits<double>::infinity();
    PerTask<double> strain =
        {}; ///< Each task's response over its deadline, with a stand-in if it has no bound.
};

/// (deadline − response) / deadline. None without a deadline, and minus infinity without a bound.
std::optional<double> relative_slack(const BoundResult& result, TaskId id);

/// Each cluster's utilization over its capacity.
PerCluster<double> loads_of(const System& system);

Rating rating_of(const BoundResult& result);
/// For a system that is not worth analysing, since a cluster is overloaded.
Rating rating_of_overload(const System& system);

} // namespace rtlock::tuning
