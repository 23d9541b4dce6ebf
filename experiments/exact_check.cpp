#include "experiments/exact_check.hpp"

#include "base/errors.hpp"
#include "base/log.hpp"
#include "base/time_text.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {

Time explorable_grid(const Choice& choice, const CheckOptions::Exact& wanted) {
    return wanted.grid.value_or(sim::finest_grid(*choice.instance));
}

sim::Exploration explore_exactly(std::span<TaskSearch> task_searches, std::span<const BoundResult> results,
                                 Time grid, const CheckOptions& options) {
    const Prepared& prepared = task_searches.front();
    const CheckOptions::Exact wanted = options.exact.value_or(CheckOptions::Exact{});
    const LoggedStep logged{[&] {
        return fmt::format("exploring {} on a grid of {}, on {} threads", prepared.protocol->name,
                           time_text(grid), options.threads);
    }};
    PerTask<Time> response_bounds(prepared.instance->tasks.size(), never);
    for (const BoundResult& result : results) {
        for (const TaskId task : result.bound->standing != analysis::Standing::Refuted ? response_bounds.ids()
                                                                                       : IdRange<TaskId>{0}) {
            response_bounds[task] = std::min(response_bounds[task], result.verdict.response_bounds[task]);
        }
    }
    std::vector<sim::Goal> goals;
    goals.reserve(task_searches.size());
    for (const TaskSearch& task_search : task_searches) {
        goals.push_back(task_search.goal);
    }
    sim::ExactSettings settings{grid,
                                wanted.reorders,
                                wanted.prunes,
                                {wanted.most_states.value_or(sim::ExplorationLimits::default_states),
                                 wanted.most_bytes, options.threads}};
    if (wanted.progress) {
        settings.limits.progress = [&](std::int64_t states, std::int64_t waiting) {
            wanted.progress(*prepared.protocol, states, waiting);
        };
    }
    sim::ExactResult result = sim::explore(*prepared.instance, prepared.protocol->locks.simulated, goals,
                                           response_bounds, settings);
    for (std::size_t index = 0; index < task_searches.size(); ++index) {
        task_searches[index].found = std::move(result.found[index]);
    }
    return result.exploration;
}

} // namespace rtlock
