#pragma once

#include "analysis/response/response.hpp"

/// Response times in a cluster of several processors.
namespace rtlock::analysis {

/// Bertogna and Cirinei's analysis, with each job's blocking added to its cost. Under fixed priorities, Guan,
/// Stigge, Yi and Yu's limit of m − 1 tasks with carry-in applies.
WorstJob global_oblivious_response(Delays& delays, TaskId task, Range range);

/// The same analysis of the real work, after Yang, Wieder and Brandenburg: only the task's own waits count in
/// full.
WorstJob global_aware_response(Delays& delays, TaskId task, Range range);

/// Erickson, Anderson and Ward's compliant vectors, for schedulers without fixed priorities, or Devi and
/// Anderson's bound where that is less. They need no more than a utilization of at most m, with blocking
/// added to the costs. In the order of `Delays::tasks_of`.
std::vector<WorstJob> tardy_responses(const Delays& delays, ClusterId id);

} // namespace rtlock::analysis
