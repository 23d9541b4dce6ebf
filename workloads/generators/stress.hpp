#pragma once

#include "base/random.hpp"
#include "workloads/model/features.hpp"
#include "workloads/model/job_trace.hpp"
#include "workloads/model/system.hpp"

namespace rtlock {

/// The survey's ways to use processors of different speeds.
enum class Arrangement : std::uint8_t { Identical, Mixed, BySpeed, Dedicated };
inline constexpr EnumNames<Arrangement, 4> arrangement_names{"arrangement",
                                                             {"identical", "mixed", "by-speed", "dedicated"}};

/// The range of the small, highly contended systems on which protocols and bounds are put to the test.
struct StressLimits {
    std::uint32_t most_processors = 6;
    std::uint32_t most_tasks_per_processor = 3;
    std::uint32_t most_tasks = 12;
    std::uint32_t most_sections = 3;
    Time longest_run{8};

    /// Periods are up to this many times the WCETs of all tasks together. Below 1, deadlines get missed.
    double roominess = 2;
    Arrangement arrangement = Arrangement::Identical;
    ModelFeatures features = {}; ///< A system has each of these with an even chance.
};

/// A partitioned system of any cluster shape and scheduler. It may have nesting with any order of release,
/// reads, replicas, the short form, and deadlines on either side of the period.
System stress_system(const StressLimits& limits, Random& random);

/// Up to `per_task` sporadic jobs a task, crowded together, some with shortened runs and suspensions, or
/// delays.
std::vector<ListedJob> stress_jobs(const System& system, std::size_t per_task, Random& random);

} // namespace rtlock
