#pragma once

#include "analysis/response/response.hpp"

namespace rtlock::analysis {

/// A response time in a cluster of several processors, with blocking as work. A job that is carried into the
/// window has run whenever the cluster was not crowded since its release, and longer windows bound that
/// crowding. docs/response-times.md has the argument.
WorstJob look_back_response(Delays& delays, TaskId task, Range range);

} // namespace rtlock::analysis
