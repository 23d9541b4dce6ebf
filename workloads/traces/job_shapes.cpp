#include "workloads/traces/job_shapes.hpp"

#include "workloads/model/covering.hpp"
#include "workloads/model/held_locks.hpp"

namespace rtlock {

void JobShapes::add(std::span<const Step> steps) {
    steps_ = covering(steps_, steps);
    Time execution;
    walk_steps(steps, [&](const StepInBody& at) {
        execution += at.step.execution();
        is_flat_ = is_flat_ && at.held.size() <= (at.step.suspends() ? 0U : 1U);
    });
    longest_execution_ = std::max(longest_execution_, execution);
    if (is_flat_) {
        add_flat(steps);
    }
}

void JobShapes::add_flat(std::span<const Step> steps) {
    Lengths sections;
    Time outside;
    Time suspension;
    std::uint32_t suspensions = 0;
    walk_steps(steps, [&](const StepInBody& at) {
        suspension += at.step.suspension();
        suspensions += at.step.suspends() ? 1U : 0U;
        if (at.held.empty()) {
            outside += at.step.execution();
            return;
        }
        std::vector<Time>& lengths = sections[{at.held.front().resource, at.held.front().access}];
        lengths.resize(lengths.size() + (at.opens_section() ? 1 : 0));
        lengths.back() += at.step.execution();
    });
    outside_sections_ = std::max(outside_sections_, outside);
    suspension_ = std::max(suspension_, suspension);
    suspensions_ = std::max(suspensions_, suspensions);
    for (auto& [claim, lengths] : sections) {
        std::ranges::sort(lengths, std::greater{});
        std::vector<Time>& longest = sections_[claim];
        longest.resize(std::max(longest.size(), lengths.size()));
        std::ranges::transform(lengths, longest, longest.begin(), std::ranges::max);
    }
}

Body JobShapes::body() const {
    if (!is_flat_) {
        return steps_;
    }
    ShortForm form;
    for (const auto& [claim, lengths] : sections_) {
        // Of many sections, those within a twentieth of each other share a line.
        constexpr std::size_t few = 8;
        for (std::size_t rank = 0; rank < lengths.size(); ++rank) {
            if (rank >= few &&
                lengths[rank] >= form.requests.back().length - form.requests.back().length / 20) {
                ++form.requests.back().count;
            } else {
                form.requests.push_back({{Claim{claim.first, claim.second}}, lengths[rank]});
            }
        }
    }
    form.wcet = checked_sum(outside_sections_, form.locked_time());
    form.suspension = suspension_;
    form.suspensions = suspensions_ != 0 ? std::optional{suspensions_} : std::nullopt;
    return Body{std::move(form)};
}

} // namespace rtlock
