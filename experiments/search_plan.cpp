#include "experiments/search_plan.hpp"

#include "experiments/claims.hpp"

#include <algorithm>

namespace rtlock {
namespace {

/// Each measure of the chosen bounds, once for each way in which they assume that deadlines are passed.
std::vector<sim::Goal> blocking_goals(const Choice& choice, std::span<const BoundResult> results,
                                      const CheckOptions& options) {
    std::vector<sim::Goal> goals;
    for (const BoundResult& result : results.first(choice.bounds.size())) {
        PerTask<Time> assumed;
        for (const TaskId task : choice.instance->tasks.ids()) {
            const Time deadline = choice.instance->tasks[task].deadline;
            assumed.push_back(options.as_released ? deadline
                                                  : std::max(deadline, result.verdict.responses[task]));
        }
        if (std::ranges::none_of(goals, [&](const sim::Goal& goal) {
                return goal.measure == result.bound->measure && *goal.assumed_responses == assumed;
            })) {
            goals.push_back(
                {{}, result.bound->measure, std::make_shared<const PerTask<Time>>(std::move(assumed))});
        }
    }
    return goals;
}

/// The least bound on what the goal measures.
Time least_bound(std::span<const BoundResult> results, const sim::Goal& goal) {
    Time least = never;
    for (const BoundResult& result : results) {
        if (result.bound->standing == analysis::Standing::Refuted) {
            continue;
        }
        if (!goal.measure) {
            least = std::min(least, result.verdict.response_bounds[goal.under_analysis]);
        } else if (result.bound->measure == goal.measure) {
            least = std::min(least, result.verdict.blocking.total(goal.under_analysis));
        }
    }
    return least;
}

TaskSearch response_search(const Choice& choice, TaskId task, std::span<const BoundResult> results,
                           const CheckOptions& options) {
    const sim::Goal goal{task, std::nullopt};
    if (options.as_released) {
        return {Prepared{choice}, goal, {divide_up(options.budget, 16)}, true};
    }
    const Time bound = least_bound(results, goal);
    const bool is_in_doubt = choice.instance->tasks[task].may_miss_with(bound);
    return {Prepared{choice}, goal, {divide_up(options.budget, is_in_doubt ? 4 : 8), bound}};
}

} // namespace

std::vector<TaskSearch> first_searches(const Choice& choice, std::span<const BoundResult> results,
                                       const CheckOptions& options) {
    std::vector<sim::Goal> goals = blocking_goals(choice, results, options);
    std::vector<TaskSearch> task_searches;
    for (const TaskId task : choice.instance->tasks.ids()) {
        for (sim::Goal& goal : goals) {
            goal.under_analysis = task;
            task_searches.push_back(
                {Prepared{choice}, goal, {options.budget, least_bound(results, goal)}, options.as_released});
        }
        task_searches.push_back(response_search(choice, task, results, options));
    }
    return task_searches;
}

std::vector<TaskSearch> further_searches(std::span<const TaskSearch> done,
                                         std::span<const BoundResult> results, const CheckOptions& options,
                                         std::uint64_t round) {
    const auto has_miss = [](const TaskSearch& search) {
        return search.found.worst_miss.task || search.found.stuck;
    };
    if (options.as_released || std::ranges::any_of(results, proves_deadlines) ||
        std::ranges::any_of(done, has_miss)) {
        return {};
    }
    const Prepared& prepared = results.front();
    const PerTask<Task>& tasks = prepared.instance->tasks;
    PerTask<Time> longest(tasks.size());
    for (const TaskSearch& search : done) {
        if (const TaskId task = search.goal.under_analysis; !search.goal.measure) {
            longest[task] = std::max(longest[task], search.found.worst.value);
        }
    }
    std::vector<TaskId> in_doubt;
    for (const TaskId task : tasks.ids()) {
        if (tasks[task].may_miss_with(least_bound(results, {task, std::nullopt}))) {
            in_doubt.push_back(task);
        }
    }
    std::ranges::stable_sort(in_doubt, [&](TaskId left, TaskId right) {
        return WideInt{longest[left].ns()} * tasks[right].deadline.ns() >
               WideInt{longest[right].ns()} * tasks[left].deadline.ns();
    });
    // Each round has half the tasks of the one before, and four times the budget for each.
    constexpr std::size_t first_tasks = 4;
    in_doubt.resize(std::min(in_doubt.size(), first_tasks >> (round - 1)));
    std::vector<TaskSearch> further;
    for (const TaskId task : in_doubt) {
        further.push_back({prepared, {task, std::nullopt}, {options.budget << (2 * round - 1)}});
        further.back().round = round;
    }
    return further;
}

} // namespace rtlock
