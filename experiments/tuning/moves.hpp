#pragma once

#include "base/random.hpp"
#include "experiments/tuning/design.hpp"
#include "experiments/tuning/rating.hpp"

/// Where the search starts, and how it goes on.
namespace rtlock::tuning {

/// The given design first. Then the usual fits, and placements that keep sharers together, under each
/// protocol.
std::vector<Design> starting_designs(const DesignSpace& space);

/// The design with one or two random changes, mostly near its most strained tasks. It may break a constraint.
Design neighbour_of(const DesignSpace& space, Design design, const Rating& rating, Random& random);

/// Each design that differs from the given one in one task's cluster or priority, or in one resource group.
std::vector<Design> single_changes(const DesignSpace& space);

} // namespace rtlock::tuning
