#include "experiments/exact_check.hpp"

#include "base/errors.hpp"
#include "base/log.hpp"
#include "base/time_text.hpp"
#include "sim/exact/estimate.hpp"
#include "sim/exact/open_run.hpp"
#include "sim/exact/parts.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace rtlock {

namespace {

void require_few_tasks_and_sections(const Instance& instance) {
    if (instance.tasks.size() > sim::ChosenOrder::most_tasks) {
        throw InputError(fmt::format(
            "--exact takes at most {} tasks, and the system has {}; leave it out to search instead",
            sim::ChosenOrder::most_tasks, instance.tasks.size()));
    }
    for (const TaskId id : instance.tasks.ids()) {
        if (const Task& task = instance.tasks[id];
            task.body.short_form() != nullptr && instance.sections[id].size() > sim::JobPlan::most_sections) {
            throw InputError(
                fmt::format("--exact takes at most {} sections in the short form, and task {} has {}",
                            sim::JobPlan::most_sections, in_quotes(task.name), instance.sections[id].size()));
        }
    }
}

std::string without_spaces(std::string text) {
    std::erase(text, ' ');
    return text;
}

/// The next of 1, 2, 5, 10, 20 and so on.
Time next_round_time(Time time) {
    for (Time power = one_tick;; power = 10 * power) {
        for (const Time round : {power, 2 * power, 5 * power}) {
            if (round > time) {
                return round;
            }
        }
    }
}

} // namespace

Time explorable_grid(const Choice& choice, const CheckOptions::Exact& wanted) {
    const Instance& instance = *choice.instance;
    require_few_tasks_and_sections(instance);
    const Time grid = wanted.grid.value_or(sim::finest_grid(instance));
    if (grid > sim::latest_release / 1000) {
        throw InputError(
            fmt::format("a grid of {} is too coarse for the simulation's clock", time_text(grid)));
    }
    const auto parts =
        sim::independent_parts(instance, choice.protocol->locks.simulated, choice.protocol->site);
    const double states = sim::estimated_states(instance, parts, grid);
    constexpr auto limit = static_cast<double>(sim::ExplorationLimits::default_states);
    constexpr double hopeless = 10 * limit;
    if (wanted.most_states || states <= hopeless) {
        return grid;
    }
    Time longest;
    for (const TaskId task : instance.tasks.ids()) {
        longest = std::max(longest, instance.longest_execution(task));
    }
    Time coarser = grid;
    while (coarser < longest && sim::estimated_states(instance, parts, coarser) > limit / 10) {
        coarser = next_round_time(coarser);
    }
    const double fewer = sim::estimated_states(instance, parts, coarser);
    throw InputError(fmt::format(
        "with -p {}, a grid of {} has about {:.0e} states, and the limit is {}; {}, or give --budget to "
        "explore that many states anyway",
        choice.protocol->name, time_text(grid), states, sim::ExplorationLimits::default_states,
        fewer <= hopeless
            ? fmt::format("try --grid {}, with about {:.0e}{}", without_spaces(time_text(coarser)), fewer,
                          sim::finest_grid(instance) % coarser == zero_time
                              ? ""
                              : " or, as it does not divide all times, many more")
            : "no grid is coarse enough for so many tasks and sections, so leave out --exact"));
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
                                prepared.protocol->site,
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
