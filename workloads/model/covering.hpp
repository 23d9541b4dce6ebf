#pragma once

#include "workloads/model/step.hpp"

#include <span>

namespace rtlock {

/// Steps that cover both of two ways through a job: each way is what remains when some sections and
/// suspensions are left out and the runs are cut short. Like sections are shared, so that little is added. A
/// yield stays only where both ways have the same steps. Both must release all that they lock.
std::vector<Step> covering(std::span<const Step> first, std::span<const Step> second);

/// Appends the run, joined to one before it. A run of no length is left out. Throws TimeOverflow.
void append_run(std::vector<Step>& steps, Time length, Time least = zero_time);

} // namespace rtlock
