#include "experiments/task_search.hpp"

#include "base/parallel.hpp"
#include "sim/exact/trim.hpp"

#include <algorithm>
#include <functional>
#include <limits>

namespace rtlock {

void TaskSearch::search(const sim::SeedSchedules& seed_schedules, std::uint64_t seed) {
    sim::Trials trials{*instance, protocol->locks.simulated};
    search(trials, seed_schedules, seed);
}

void TaskSearch::search(sim::Trials& trials, const sim::SeedSchedules& seed_schedules, std::uint64_t seed) {
    const std::uint64_t kind = goal.measure ? 1 + static_cast<std::uint64_t>(*goal.measure) : 0;
    const Random random = Random{seed}
                              .stream(goal.under_analysis.index())
                              .stream(kind + round * (1 + measure_names.names.size()));
    found.merge(
        (as_released ? sim::search_as_released : sim::search)(trials, seed_schedules, goal, effort, random));
}

void TaskSearch::make_witnesses(sim::Trials& trials, const sim::TaskIndex& index, bool shrinks) {
    // Shrinking can raise a figure, so the released search does all of it. Otherwise it takes a part of the
    // search's time, and little for a response: most of its jobs are needed.
    constexpr std::int64_t least_allowance = 2000;
    std::int64_t allowance = effort.budget;
    if (goal.measure) {
        allowance = as_released ? std::numeric_limits<std::int64_t>::max()
                                : std::max(least_allowance, 2 * effort.budget);
    }
    // Every task keeps a witness, so the timelines of a large system share their room.
    constexpr std::size_t tasks_with_full_timelines = 100;
    const std::size_t phases =
        phases_of_a_witness * tasks_with_full_timelines /
        std::clamp(instance->tasks.size(), tasks_with_full_timelines, 10 * tasks_with_full_timelines);
    const auto witness = [&](const sim::JobSequence& jobs) {
        return std::make_shared<Witness>(
            shrink_and_confirm(*this, goal, jobs, {trials, index, shrinks ? allowance : 0, phases}));
    };
    if (found.stuck) {
        stuck = witness(*found.stuck);
    }
    if (goal.measure && !found.worst_timely.jobs.empty()) {
        worst = worst_timely = witness(found.worst_timely.jobs);
    }
    if (!found.worst.jobs.empty() && (!worst || found.worst.value > worst->outcome.value)) {
        worst = witness(found.worst.jobs);
        worst_timely = worst->outcome.timely ? worst : worst_timely;
    }
    worst = worst ? worst : stuck;
    if (!goal.measure && found.worst_miss.task == goal.under_analysis) {
        found.late = sim::JobSequence{};
    }
    found.worst.jobs = sim::JobSequence{};
    found.worst_timely.jobs = sim::JobSequence{};
}

void TaskSearch::replay_listed_jobs(const sim::JobSequence& jobs) {
    worst = std::make_shared<Witness>(confirm(*this, goal, jobs));
}

void search_exhaustively(std::span<TaskSearch> task_searches, const sim::Grid& grid, unsigned threads,
                         const std::function<void()>& part_done) {
    std::vector<std::vector<sim::Findings>> of_part(exhaustive_parts,
                                                    std::vector<sim::Findings>(task_searches.size()));
    parallel_for(exhaustive_parts, threads, [&](std::size_t part) {
        sim::Trials trials{*task_searches.front().instance, task_searches.front().protocol->locks.simulated};
        sim::enumerate(
            trials, grid, part, exhaustive_parts,
            [&](const sim::JobSequence& jobs, const sim::RunSummary& run) {
                for (std::size_t index = 0; index < task_searches.size(); ++index) {
                    if (run.tasks[task_searches[index].goal.under_analysis].jobs != 0 || run.stuck != 0) {
                        of_part[part][index].note(
                            jobs, sim::outcome_of(run, task_searches[index].goal, trials.instance()));
                    }
                }
            });
        part_done();
    });
    for (const std::vector<sim::Findings>& findings : of_part) {
        for (std::size_t index = 0; index < task_searches.size(); ++index) {
            task_searches[index].found.merge(findings[index]);
        }
    }
    sim::Trials trials{*task_searches.front().instance, task_searches.front().protocol->locks.simulated};
    for (TaskSearch& task_search : task_searches) {
        for (sim::Find* find : {&task_search.found.worst, &task_search.found.worst_timely}) {
            if (!find->jobs.empty()) {
                find->jobs = sim::trimmed(std::move(find->jobs), trials, task_search.goal, false);
            }
        }
    }
}

} // namespace rtlock
