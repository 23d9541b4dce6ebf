#pragma once

#include "tests/support/support.hpp"

namespace rtlock {

/// The slow twin of the kernel: docs/semantics.md, one nanosecond at a time, with everything worked out anew
/// at each step. It has its own queues for none, mcs, fifo-spin, omlp-global and omip, and it runs the
/// system's listed jobs. It leaves out acquisition delays and the count of migrations. It does not tell the
/// processors of a cluster apart, so in a cluster of several it has only the overhead of context switches,
/// and that only at one speed.
std::vector<sim::JobRecord> tick_by_tick(const TestSystem& system, std::string_view protocol);

} // namespace rtlock
