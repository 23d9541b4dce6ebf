#pragma once

#include "analysis/response/delays.hpp"
#include "analysis/verdict.hpp"

namespace rtlock::analysis {

/// A verdict with only each task's least blocking bound, what that assumes, and if wanted its program. The
/// context has response times that hold. A task without one gets a bound that assumes nothing, where one
/// exists, and as a last resort one that takes the missing response times to be the deadlines.
Verdict least_blocking(AnalysisContext& context, Delays& delays, TaskId explained, bool with_programs);

} // namespace rtlock::analysis
