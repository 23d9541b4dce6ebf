#pragma once

#include "analysis/schedulability/cluster.hpp"

namespace rtlock::analysis {

/// Zhang and Burns's quick processor-demand analysis: exact for EDF on one processor.
TestResult qpa(const Cluster& cluster);

/// Goossens, Funk and Baruah's density test for global EDF.
TestResult density_test(const Cluster& cluster);

/// Funk, Goossens and Baruah's test for global EDF on processors of different speeds, with densities. Costs
/// are times on the fastest processor.
TestResult uniform_density_test(const Cluster& cluster);

/// QPA with the SRP's blocking term, for tasks that do not suspend.
TestResult qpa_with_blocking(const Cluster& cluster);

/// Baruah, "Techniques for Multiprocessor Global Schedulability Analysis". Deadlines are at most periods.
TestResult baruah_test(const Cluster& cluster);
/// Its condition for one task, in windows of every length. The task is then not the first to miss a deadline.
TestResult baruah_test_for(const Cluster& cluster, TaskId task);

/// Bertogna, Cirinei and Lipari's test for global EDF. Deadlines are at most periods.
TestResult bcl_test(const Cluster& cluster);

/// Each deadline plus Devi and Anderson's bound on tardiness, or `never`. Deadlines equal periods.
std::vector<Time> tardy_response_times(const Cluster& cluster);

/// The latest absolute deadline before `time` if all tasks are released at 0. Zero if there is none.
Time last_deadline_before(const Cluster& cluster, Time time);

} // namespace rtlock::analysis
