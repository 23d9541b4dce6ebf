#include "sim/search/climber.hpp"

#include "sim/search/mutations.hpp"

#include <algorithm>

namespace rtlock::sim {

void Climber::charge(std::size_t jobs) {
    spent_ += static_cast<std::int64_t>(charges_for_length_ ? std::max(jobs, usual_jobs) : usual_jobs);
}

void Climber::restart(bool timely_only) {
    timely_only_ = timely_only;
    score_ = Time{-2};
}

void Climber::consider(const JobSequence& jobs) {
    candidate_ = jobs;
    consider_candidate();
}

void Climber::try_seed_schedules(std::size_t most, std::size_t crowds) {
    for (std::size_t left = 1 + random_.below(most); left > 0 && has_budget(); --left) {
        const std::size_t kind = random_.below(8);
        if (kind < crowds) {
            candidate_ = seed_schedules_.crowd(goal_.under_analysis, random_);
        } else if (kind < 3) {
            candidate_ = seed_schedules_.chain(goal_.under_analysis, random_);
        } else {
            candidate_ = seed_schedules_.line_up(goal_.under_analysis, random_);
        }
        consider_candidate();
    }
}

void Climber::climb(std::size_t patience, std::size_t most_jobs) {
    for (std::size_t idle = 0; idle < patience && has_budget() && !current_.empty(); ++idle) {
        const Time before = score_;
        candidate_ = current_;
        mutate(candidate_, moments_, goal_.under_analysis, most_jobs, seed_schedules_, random_);
        consider_candidate();
        idle = score_ > before ? 0 : idle;
    }
}

void Climber::consider_candidate() {
    if (std::ranges::max_element(candidate_, {}, &ListedJob::release)->release > latest_release) {
        charge(candidate_.size());
        return;
    }
    if (instance_.features.has(ModelFeature::LeastTimes)) {
        lengthen_to_least(candidate_, seed_schedules_.index().layouts);
    }
    const Outcome outcome = outcome_of(prefixes_.run(candidate_, current_), goal_, instance_);
    charge(candidate_.size() - prefixes_.skipped_jobs());
    const Time before = (outcome.timely ? findings_.worst_timely : findings_.worst).value;
    last_gain_ = outcome.value > before + before / 1000 ? spent() : last_gain_;
    findings_.note(candidate_, outcome);
    const Time score = score_of(outcome);
    // Accepting an equal score crosses plateaus. If the candidate has more jobs it is accepted only
    // sometimes, or job sequences would only grow.
    const bool sideways = score == score_ && (candidate_.size() <= current_.size() || random_.one_in(6));
    if (score > score_ || sideways) {
        score_ = score;
        current_.swap(candidate_);
        moments_ = prefixes_.moments();
        prefixes_.rebase();
    }
}

} // namespace rtlock::sim
