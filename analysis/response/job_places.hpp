#pragma once

#include "analysis/response/response.hpp"

namespace rtlock::analysis {

/// A response time on one processor that tries the job at each place in a busy window. There it leaves out
/// the jobs that come too late to preempt its final run, as Davis, Burns, Bril and Lukkien do and George,
/// Rivierre and Spuri under EDF, and the jobs of its peers that come after it. Empty if there are no such
/// jobs.
WorstJob response_at_each_place(Delays& delays, TaskId task, Range range);

} // namespace rtlock::analysis
