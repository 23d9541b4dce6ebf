#pragma once

#include "formats/foreign/importer.hpp"

namespace rtlock {

/// In other tools an interrupt preempts even a task that is not preemptive. Ours is then a cooperative one,
/// which is right unless a preemptive task ranks above all those of its cluster. The tasks have their
/// priorities and clusters.
void let_interrupts_preempt(Importer& importer, const PerTask<bool>& is_interrupt);

} // namespace rtlock
