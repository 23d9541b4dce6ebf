#pragma once

#include "base/random.hpp"
#include "sim/search/neighbourhood.hpp"
#include "sim/search/trial.hpp"

namespace rtlock::sim {

/// A job of the task under analysis and of a few others, each of which comes just before the one before it
/// asks for a nested lock. Empty if too few tasks nest.
JobSequence interleaved_nestings(Trials& trials, const Neighbourhood& near, Random& random);

} // namespace rtlock::sim
