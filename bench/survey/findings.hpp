#pragma once

#include "experiments/check.hpp"
#include "workloads/generators/stress.hpp"

#include <algorithm>

namespace rtlock::survey {

template <class Accept>
System system_for(const Protocol& protocol, const StressLimits& limits, std::size_t index, Accept accept) {
    for (Random random = Random{2024}.stream(index);;) {
        if (System system = stress_system(limits, random);
            unmet_precondition(protocol, system).empty() && accept(system)) {
            return system;
        }
    }
}

/// A deadlock is no finding where the analysis has warned of it.
inline bool is_finding(const ProtocolCheck& checked) {
    const bool may_deadlock =
        checked.protocol->knowledge(*checked.bounds.front().analysis.instance).may_deadlock;
    return may_deadlock && checked.deadlocks()
               ? std::ranges::any_of(checked.bounds, &BoundCheck::is_contradicted)
               : checked.has_finding();
}

} // namespace rtlock::survey
