#include "sim/exact/trim.hpp"

#include <algorithm>

namespace rtlock::sim {

JobSequence trimmed(JobSequence jobs, Trials& trials, const Goal& goal, bool is_deadlock) {
    const Instance& instance = trials.instance();
    Outcome shown = trials.run(jobs, goal);
    const auto attempt = [&](const auto& edit) {
        JobSequence candidate = jobs;
        edit(candidate);
        if (candidate == jobs || !has_legal_rounds(instance, candidate)) {
            return;
        }
        const RunSummary& run = trials.run(candidate);
        const Outcome outcome = outcome_of(run, goal, instance);
        const bool is_as_good = run.tasks[goal.under_analysis].jobs != 0 && outcome.value == shown.value &&
                                (outcome.timely || !shown.timely) && (shown.stuck || !outcome.stuck);
        if (is_deadlock ? outcome.stuck : is_as_good) {
            jobs = std::move(candidate);
            shown = outcome;
        }
    };
    for (std::size_t index = jobs.size(); index-- > 0;) {
        attempt([&](JobSequence& fewer) { fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(index)); });
    }
    attempt(
        [](JobSequence& plain) { std::ranges::for_each(plain, [](ListedJob& job) { job.turns.clear(); }); });
    for (std::size_t index = 0; index < jobs.size(); ++index) {
        attempt([&](JobSequence& plain) { plain[index].round = 0; });
        for (std::size_t turn = jobs[index].turns.size(); turn-- > 0;) {
            attempt([&](JobSequence& plain) {
                plain[index].turns.erase(plain[index].turns.begin() + static_cast<std::ptrdiff_t>(turn));
            });
        }
    }
    const Time first_release = std::ranges::min(jobs, {}, &ListedJob::release).release;
    attempt([&](JobSequence& sooner) {
        std::ranges::for_each(sooner, [&](ListedJob& job) { job.release -= first_release; });
    });
    return jobs;
}

} // namespace rtlock::sim
