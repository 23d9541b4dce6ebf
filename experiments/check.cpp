#include "experiments/check.hpp"

#include "base/errors.hpp"
#include "base/log.hpp"
#include "base/parallel.hpp"
#include "base/time_text.hpp"
#include "experiments/claims.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <mutex>
#include <utility>

namespace rtlock {
namespace {

/// All that is done for one protocol.
struct CheckPlan {
    Choice choice;
    std::optional<sim::JobSequence> listed_jobs;
    std::vector<BoundResult>
        results; ///< Of the chosen bounds, and then of the default one if that is not among them.
    std::vector<TaskSearch> task_searches;
    std::optional<sim::Grid> grid = {};
    std::optional<sim::SeedSchedules> seed_schedules = {}; ///< Only for a search.
};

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

Time least_bound(std::span<const BoundResult> results, const sim::Goal& goal) {
    Time least = never;
    for (const BoundResult& result : results) {
        if (result.bound->measure == goal.measure && result.bound->standing != analysis::Standing::Refuted) {
            least = std::min(least, result.verdict.blocking.total(goal.under_analysis));
        }
    }
    return least;
}

std::vector<TaskSearch> plan_searches(const Choice& choice, std::span<const BoundResult> results,
                                      const CheckOptions& options) {
    std::vector<sim::Goal> goals = blocking_goals(choice, results, options);
    std::vector<TaskSearch> task_searches;
    for (const TaskId task : choice.instance->tasks.ids()) {
        for (sim::Goal& goal : goals) {
            goal.under_analysis = task;
            task_searches.push_back(
                {Prepared{choice}, goal, {options.budget, least_bound(results, goal)}, options.as_released});
        }
        // The search for a deadline miss gets only part of the budget: job sequences that crowd the
        // processors are long, and reach their worst after few changes.
        constexpr std::int64_t miss_share = 16;
        task_searches.push_back({Prepared{choice},
                                 {task, std::nullopt},
                                 {divide_up(options.budget, miss_share)},
                                 options.as_released});
    }
    return task_searches;
}

CheckPlan plan_for(const Choice& choice, const JobTrace& trace, const CheckOptions& options) {
    // Reaching a refuted bound must not stop a search, so the default bound is always computed as a stopping
    // point.
    Choice with_default = choice;
    const analysis::Bound* sound =
        options.as_released ? &choice.protocol->main_bound() : &choice.protocol->default_bound();
    if (std::ranges::count(choice.bounds, sound) == 0) {
        with_default.bounds.push_back(sound);
    }
    CheckPlan plan{
        choice, choice.instance->listed_jobs(trace), analyze({&with_default, 1}, options.analysis), {}};
    plan.task_searches = plan_searches(choice, plan.results, options);
    return plan;
}

sim::Grid affordable_grid(const Instance& instance, const CheckOptions::Exhaustive& wanted) {
    sim::Grid grid = sim::grid_for(instance, wanted.step, wanted.span);
    if (const double schedules = sim::schedules_on(grid, instance);
        schedules > static_cast<double>(wanted.most_schedules)) {
        throw InputError(fmt::format("a grid of {} over {} has about {:.2g} schedules, and the limit is {}; "
                                     "choose a coarser --grid, a shorter --span or a larger --budget",
                                     time_text(grid.step), time_text(grid.span), schedules,
                                     wanted.most_schedules));
    }
    return grid;
}

/// A run that was built against one task can hold the longest response of another.
PerTask<SharedWitness> longest_responses(const CheckPlan& plan) {
    const Instance& instance = *plan.choice.instance;
    PerTask<SharedWitness> witnesses(instance.tasks.size());
    PerTask<std::pair<Time, const sim::JobSequence*>> longest(instance.tasks.size(), {Time{-1}, nullptr});
    const auto offer = [&](TaskId task, Time response, const sim::JobSequence& jobs) {
        if (response > longest[task].first) {
            longest[task] = {response, &jobs};
        }
    };
    for (const TaskSearch& own : plan.task_searches) {
        const TaskId task = own.goal.under_analysis;
        if (!own.goal.measure && own.worst && own.worst->blocking_trace) {
            witnesses[task] = own.worst;
            offer(task, own.worst->outcome.value, own.worst->jobs);
        }
    }
    for (const TaskSearch& other : plan.task_searches) {
        if (const sim::Miss& miss = other.found.worst_miss; !other.found.late.empty()) {
            offer(miss.task, instance.tasks[miss.task].deadline + miss.tardiness, other.found.late);
        }
        for (const SharedWitness& witness : {other.worst, other.worst_timely}) {
            for (std::size_t index = 0; witness && index < witness->responses.size(); ++index) {
                offer(witness->responses[index].first, witness->responses[index].second, witness->jobs);
            }
        }
    }
    for (const TaskId task : witnesses.ids()) {
        const sim::JobSequence* jobs = longest[task].second;
        if (jobs != nullptr && (!witnesses[task] || jobs != &witnesses[task]->jobs)) {
            witnesses[task] =
                std::make_shared<Witness>(shrink_and_confirm(plan.choice, {task, std::nullopt}, *jobs));
        }
    }
    return witnesses;
}

SharedWitness worst_miss(const PerTask<SharedWitness>& responses, const Instance& instance) {
    SharedWitness worst;
    Time most;
    for (const TaskId task : responses.ids()) {
        if (responses[task] && responses[task]->outcome.value - instance.tasks[task].deadline > most) {
            worst = responses[task];
            most = worst->outcome.value - instance.tasks[task].deadline;
        }
    }
    return worst;
}

ProtocolCheck conclude(CheckPlan plan, const CheckOptions& options) {
    const Instance& instance = *plan.choice.instance;
    ProtocolCheck result;
    result.protocol = plan.choice.protocol;
    result.ran_listed_jobs = plan.listed_jobs.has_value();
    result.longest_responses = longest_responses(plan);
    result.miss = worst_miss(result.longest_responses, instance);
    for (const TaskSearch& task_search : plan.task_searches) {
        result.schedules += task_search.found.schedules;
        for (const SharedWitness& witness : {task_search.worst, task_search.worst_timely, task_search.stuck,
                                             result.longest_responses[task_search.goal.under_analysis]}) {
            if (witness && !witness->violations.empty() && !result.broken) {
                result.broken = witness;
            }
        }
    }
    result.exhausted = plan.grid;
    if (plan.listed_jobs) {
        result.schedules = 1;
    } else if (plan.grid) {
        result.schedules = std::llround(sim::schedules_on(*plan.grid, instance));
    }
    const Evidence evidence{result, plan.task_searches,
                            !plan.listed_jobs ||
                                first_early_job(instance.system, *plan.listed_jobs) == nullptr,
                            options.as_released && !plan.listed_jobs};
    for (BoundResult& analysed : std::span{plan.results}.first(plan.choice.bounds.size())) {
        result.bounds.push_back(compare_claims(std::move(analysed), evidence));
    }
    return result;
}

} // namespace

bool BoundCheck::is_contradicted() const {
    return verdict_refuted || std::ranges::count(tasks, Tightness::Exceeded, &TaskCheck::tightness) != 0 ||
           std::ranges::count(responses, Tightness::Exceeded) != 0;
}

bool ProtocolCheck::has_finding() const {
    return broken || std::ranges::any_of(bounds, &BoundCheck::is_contradicted);
}

std::vector<ProtocolCheck> check(std::span<const Choice> choices, const JobTrace& trace,
                                 const CheckOptions& options) {
    const bool exhaustive = options.exhaustive && !trace.jobs;
    std::vector<CheckPlan> plans;

    std::vector<std::pair<std::size_t, TaskSearch*>> task_searches;
    plans.reserve(choices.size());
    for (const Choice& choice : choices) {
        if (!trace.jobs) {
            sim::require_searchable(*choice.instance);
        }
        CheckPlan& plan = plans.emplace_back(plan_for(choice, trace, options));
        if (exhaustive) {
            plan.grid = affordable_grid(*choice.instance, *options.exhaustive);
        } else if (!trace.jobs) {
            plan.seed_schedules.emplace(*choice.instance);
        }
        for (TaskSearch& task_search : plan.task_searches) {
            task_searches.emplace_back(plans.size() - 1, &task_search);
        }
    }
    const LoggedStep logged{[&] {
        return fmt::format("{} searches on {} threads, with their witnesses", task_searches.size(),
                           options.threads);
    }};

    std::mutex reporting;
    std::size_t done = 0;
    const auto report_progress = [&] {
        const std::scoped_lock one_at_a_time{reporting};
        if (options.progress) {
            options.progress(++done,
                             task_searches.size() + (exhaustive ? plans.size() * exhaustive_parts : 0));
        }
    };
    for (CheckPlan& plan : plans) {
        if (plan.grid) {
            search_exhaustively(plan.task_searches, *plan.grid, options.threads, report_progress);
        }
    }
    parallel_for(task_searches.size(), options.threads, [&](std::size_t index) {
        const CheckPlan& plan = plans[task_searches[index].first];
        TaskSearch& task_search = *task_searches[index].second;
        if (plan.seed_schedules) {
            task_search.search(*plan.seed_schedules, options.seed);
        }
        if (plan.listed_jobs) {
            task_search.replay_listed_jobs(*plan.listed_jobs);
        } else {
            task_search.make_witnesses();
        }
        report_progress();
    });
    std::vector<ProtocolCheck> results;
    results.reserve(choices.size());
    for (CheckPlan& plan : plans) {
        results.push_back(conclude(std::move(plan), options));
    }
    return results;
}

} // namespace rtlock
