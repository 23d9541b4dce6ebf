#pragma once

#include "sim/search/neighbourhood.hpp"
#include "sim/search/trial.hpp"

#include <functional>

namespace rtlock::sim {

/// Windows on one processor in which a higher job has put off its work for as long as it can: it suspends or
/// waits for a remote lock whenever its own higher priorities let it run. The job under analysis comes when
/// that job resumes, and the task's later jobs do not give way. This refutes taking a suspension for jitter,
/// as in Chen et al., "Many suspensions, many problems".
void for_each_deferral(Trials& trials, const Neighbourhood& near,
                       const std::function<void(const JobSequence&)>& visit);

} // namespace rtlock::sim
