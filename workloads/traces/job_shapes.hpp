#pragma once

#include "workloads/model/body.hpp"

#include <map>

namespace rtlock {

/// Collects what a task's jobs did into one body that covers them all.
class JobShapes {
public:
    /// The steps release all that they lock. Each lock step has one claim.
    void add(std::span<const Step> steps);

    /// In short form, unless a job nests locks or suspends in a section.
    [[nodiscard]] Body body() const;
    /// The most that one job executed. The body can take longer, since its maxima come from different jobs.
    [[nodiscard]] Time longest_execution() const { return longest_execution_; }

private:
    using Lengths = std::map<std::pair<ResourceId, Access>, std::vector<Time>>;

    void add_flat(std::span<const Step> steps);

    std::vector<Step> steps_;
    bool is_flat_ = true;
    Time longest_execution_;
    Time outside_sections_;
    Time suspension_;
    std::uint32_t suspensions_ = 0;
    Lengths
        sections_; ///< The longest of each job's longest section, of each job's second longest, and so on.
};

} // namespace rtlock
