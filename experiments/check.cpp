#include "experiments/check.hpp"

#include "base/errors.hpp"
#include "base/log.hpp"
#include "base/parallel.hpp"
#include "base/time_text.hpp"
#include "experiments/claims.hpp"
#include "experiments/exact_check.hpp"
#include "experiments/longest_responses.hpp"
#include "experiments/search_plan.hpp"
#include "experiments/trial_pool.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <fmt/format.h>
#include <mutex>
#include <utility>

namespace rtlock {
namespace {

sim::Grid affordable_grid(const Choice& choice, const CheckOptions::Exhaustive& wanted) {
    const Instance& instance = *choice.instance;
    sim::Grid grid = sim::grid_for(instance, wanted.step, wanted.span);
    grid.starts_at_zero = !choice.protocol->reads_clock;
    if (const double schedules = sim::schedules_on(grid, instance);
        schedules > static_cast<double>(wanted.most_schedules)) {
        throw InputError(fmt::format("a grid of {} over {} has about {:.2g} schedules, and the limit is {}; "
                                     "choose a coarser --grid, a shorter --span or a larger --budget",
                                     time_text(grid.step), time_text(grid.span), schedules,
                                     wanted.most_schedules));
    }
    return grid;
}

/// All that is done for one protocol.
struct CheckPlan {
    CheckPlan(const Choice& chosen, const JobTrace& trace, const CheckOptions& options)
        : choice(chosen), listed_jobs(chosen.instance->listed_jobs(trace)), pool(chosen) {
        if (!listed_jobs) {
            sim::require_searchable(*choice.instance);
            seed_schedules.emplace(*choice.instance);
            if (options.exhaustive) {
                grid = affordable_grid(choice, *options.exhaustive);
            } else if (options.exact) {
                exact_grid = explorable_grid(choice, *options.exact);
            }
        }
        // Reaching a refuted bound must not stop a search, so the default bound is always computed as a
        // stopping point.
        Choice with_default = choice;
        const analysis::Bound* sound =
            options.as_released ? &choice.protocol->main_bound() : &choice.protocol->default_bound();
        if (std::ranges::count(choice.bounds, sound) == 0) {
            with_default.bounds.push_back(sound);
        }
        results = analyze({&with_default, 1}, options.analysis);
        task_searches = first_searches(choice, results, options);
    }

    /// Its figures are the worst on a grid. Shrinking could leave the grid, and raise them.
    [[nodiscard]] bool is_exact() const { return grid || (explored && explored->is_complete()); }
    [[nodiscard]] bool searches() const { return !listed_jobs && !is_exact(); }

    void carry_out(TaskSearch& task_search, std::uint64_t seed) {
        if (listed_jobs) {
            task_search.replay_listed_jobs(*listed_jobs);
        } else if (seed_schedules) {
            pool.lend([&, &seeds = *seed_schedules](sim::Trials& trials) {
                if (searches()) {
                    task_search.search(trials, seeds, seed);
                }
                task_search.make_witnesses(trials, seeds.index(), !is_exact());
            });
        }
    }

    Choice choice;
    std::optional<sim::JobSequence> listed_jobs;
    std::optional<sim::SeedSchedules> seed_schedules; ///< Without listed jobs.
    std::optional<sim::Grid> grid;
    std::optional<Time> exact_grid;
    std::optional<sim::Exploration> explored;
    TrialPool pool;
    /// Of the chosen bounds, and then of the default one if that is not among them.
    std::vector<BoundResult> results;
    std::vector<TaskSearch> task_searches;
    std::size_t searches_done = 0;
};

class CheckProgress {
public:
    explicit CheckProgress(const CheckOptions& options) : options_(options) {}

    void expect(std::size_t steps) { total_ += steps; }
    void step() {
        const std::scoped_lock one_at_a_time{mutex_};
        if (options_.progress) {
            options_.progress(++done_, total_);
        }
    }

private:
    const CheckOptions& options_;
    std::mutex mutex_;
    std::size_t done_ = 0;
    std::size_t total_ = 0;
};

void carry_out_new_searches(std::deque<CheckPlan>& plans, const CheckOptions& options,
                            CheckProgress& progress) {
    std::vector<std::pair<CheckPlan*, TaskSearch*>> due;
    for (CheckPlan& plan : plans) {
        while (plan.searches_done < plan.task_searches.size()) {
            due.emplace_back(&plan, &plan.task_searches[plan.searches_done++]);
        }
    }
    if (due.empty()) {
        return;
    }
    const LoggedStep logged{[&] {
        return fmt::format("{} searches on {} threads, with their witnesses", due.size(), options.threads);
    }};
    parallel_for(due.size(), options.threads, [&](std::size_t index) {
        due[index].first->carry_out(*due[index].second, options.seed);
        progress.step();
    });
}

LongestResponses responses_of(CheckPlan& plan, const CheckOptions& options) {
    if (!plan.seed_schedules || options.as_released || plan.is_exact()) {
        return longest_responses(plan.task_searches, nullptr);
    }
    // The worst miss is the one witness that everybody reads.
    constexpr std::int64_t jobs_per_schedule = 20;
    LongestResponses responses;
    plan.pool.lend([&, &index = plan.seed_schedules->index()](sim::Trials& trials) {
        const Shrinking shrinking{trials, index,
                                  jobs_per_schedule * std::min(options.budget, CheckOptions::default_budget)};
        responses = longest_responses(plan.task_searches, &shrinking);
    });
    return responses;
}

ProtocolCheck conclude(CheckPlan& plan, const CheckOptions& options) {
    const Instance& instance = *plan.choice.instance;
    ProtocolCheck result;
    result.protocol = plan.choice.protocol;
    result.ran_listed_jobs = plan.listed_jobs.has_value();
    LongestResponses responses = responses_of(plan, options);
    result.longest_responses = std::move(responses.of_task);
    result.miss = responses.worst_miss;
    for (const TaskSearch& task_search : plan.task_searches) {
        result.schedules += task_search.found.schedules;
        for (const SharedWitness& witness : {task_search.worst, task_search.worst_timely, task_search.stuck,
                                             result.longest_responses[task_search.goal.under_analysis]}) {
            if (witness && !witness->violations.empty() &&
                (!result.broken || (witness->outcome.stuck && !result.deadlocks()))) {
                result.broken = witness;
            }
        }
    }
    result.exhausted = plan.grid;
    result.explored = plan.explored;
    if (plan.listed_jobs) {
        result.schedules = 1;
    } else if (plan.grid) {
        result.schedules = std::llround(sim::schedules_on(*plan.grid, instance));
    }
    const Evidence evidence{result, plan.task_searches,
                            !plan.listed_jobs ||
                                (first_early_job(instance.system, *plan.listed_jobs) == nullptr &&
                                 sim::has_legal_rounds(instance, *plan.listed_jobs)),
                            options.as_released && !plan.listed_jobs};
    for (BoundResult& analysed : std::span{plan.results}.first(plan.choice.bounds.size())) {
        result.bounds.push_back(compare_claims(std::move(analysed), evidence));
    }
    return result;
}

std::vector<ProtocolCheck> carry_out_plans(std::span<const Choice> choices, const JobTrace& trace,
                                           const CheckOptions& options) {
    std::deque<CheckPlan> plans;
    CheckProgress progress{options};
    for (const Choice& choice : choices) {
        const CheckPlan& plan = plans.emplace_back(choice, trace, options);
        progress.expect(plan.task_searches.size() + (plan.grid ? exhaustive_parts : 0));
    }
    for (CheckPlan& plan : plans) {
        if (plan.grid) {
            search_exhaustively(plan.task_searches, *plan.grid, options.threads, [&] { progress.step(); });
        } else if (plan.exact_grid) {
            plan.explored = explore_exactly(plan.task_searches, plan.results, *plan.exact_grid, options);
        }
    }
    carry_out_new_searches(plans, options, progress);
    for (std::uint64_t round = 1; round <= further_rounds; ++round) {
        for (CheckPlan& plan : plans) {
            if (plan.searches()) {
                const std::vector<TaskSearch> further =
                    further_searches(plan.task_searches, plan.results, options, round);
                plan.task_searches.insert(plan.task_searches.end(), further.begin(), further.end());
                progress.expect(further.size());
            }
        }
        carry_out_new_searches(plans, options, progress);
    }
    std::vector<ProtocolCheck> results;
    results.reserve(choices.size());
    for (CheckPlan& plan : plans) {
        results.push_back(conclude(plan, options));
    }
    return results;
}

bool is_open_off_grid(const ProtocolCheck& checked) {
    return checked.explored && checked.explored->is_complete() && !checked.miss && !checked.broken &&
           std::ranges::count(checked.bounds, CheckOutcome::Schedulable, &BoundCheck::outcome) == 0;
}

/// Only failures and findings are taken over, so that the other figures stay those of the grid.
void search_off_grid(ProtocolCheck& checked, const Choice& choice, CheckOptions options) {
    options.exact.reset();
    const ProtocolCheck searched = carry_out_plans({&choice, 1}, {}, options).front();
    checked.miss = searched.miss;
    checked.broken = searched.broken;
    checked.fails_only_off_grid = searched.miss || searched.deadlocks();
    const PerTask<Task>& tasks = choice.instance->tasks;
    checked.off_grid_responses.resize(tasks.size());
    for (std::size_t index = 0; index < checked.bounds.size(); ++index) {
        BoundCheck& bound = checked.bounds[index];
        const BoundCheck& found = searched.bounds[index];
        bound.outcome = found.outcome;
        bound.verdict_refuted = found.verdict_refuted;
        for (const TaskId task : tasks.ids()) {
            if (found.tasks[task].tightness == Tightness::Exceeded &&
                bound.tasks[task].tightness != Tightness::Exceeded) {
                bound.tasks[task] = found.tasks[task];
                checked.exceeds_off_grid = true;
            }
            const SharedWitness& longest = searched.longest_responses[task];
            if (found.responses[task] == Tightness::Exceeded &&
                bound.responses[task] != Tightness::Exceeded) {
                bound.responses[task] = Tightness::Exceeded;
                checked.off_grid_responses[task] = longest;
                checked.exceeds_off_grid = true;
            } else if (longest && longest->outcome.value > tasks[task].deadline) {
                checked.off_grid_responses[task] = longest;
            }
        }
    }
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
    std::vector<ProtocolCheck> results = carry_out_plans(choices, trace, options);
    for (std::size_t index = 0; index < choices.size(); ++index) {
        if (is_open_off_grid(results[index])) {
            search_off_grid(results[index], choices[index], options);
        }
    }
    return results;
}

} // namespace rtlock
