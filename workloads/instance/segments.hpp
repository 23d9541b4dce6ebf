#pragma once

#include "workloads/instance/instance.hpp"

namespace rtlock {

/// A part of a job that ends at a yield, at a suspension outside its sections, or with the job. A job that is
/// not preemptive is under way from its start to its end. The short form is one segment.
struct Segment {
    Time length; ///< With the context switch at its start.
    std::uint32_t first_section = 0;
    std::uint32_t end_section = 0;
};

std::vector<Segment> segments_of(const Instance& instance, TaskId task);

/// The longest that a job runs on to its completion, under way and without a wait that could end that. Zero
/// for a preemptive task.
Time final_run_of(const Instance& instance, TaskId task);

} // namespace rtlock
