#include "sim/search/climber.hpp"
#include "sim/search/search.hpp"

namespace rtlock::sim {

// Stored studies depend on every random choice here, in the climber, the seed schedules and the mutations.
Findings search_as_released(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal,
                            const Effort& effort, Random random) {
    Climber climber{trials, seed_schedules, goal, false, random};
    climber.allow_until(effort.budget);
    const std::size_t tasks = seed_schedules.tasks();
    const auto is_reached = [&] { return climber.findings().worst_timely.value >= effort.enough; };
    for (std::int64_t round = 0;
         climber.has_budget() && (!is_reached() || climber.spent() < effort.budget / 2); ++round) {
        climber.restart(goal.measure && round % 4 >= 2);
        if (round % 3 == 2 && !climber.best().jobs.empty()) {
            climber.consider(climber.best().jobs);
        } else {
            climber.try_seed_schedules(is_reached() || random.one_in(6) ? 500 : 24, goal.measure ? 1 : 6);
        }
        climber.climb(150 + 20 * tasks, 64 + 4 * tasks);
    }
    return std::move(climber.findings());
}

} // namespace rtlock::sim
