#pragma once

#include "sim/search/findings.hpp"
#include "sim/search/saved_prefixes.hpp"
#include "sim/search/seed_schedules.hpp"

namespace rtlock::sim {

/// Local search on job sequences, within a budget of schedules.
class Climber {
public:
    /// A schedule of more than so many jobs counts as several.
    static constexpr std::size_t usual_jobs = 8;

    /// Without `charges_for_length`, every schedule counts as one.
    Climber(Trials& trials, const SeedSchedules& seed_schedules, const Goal& goal, bool charges_for_length,
            Random& random)
        : instance_(trials.instance()), prefixes_(trials, goal), seed_schedules_(seed_schedules), goal_(goal),
          charges_for_length_(charges_for_length), random_(random) {}

    [[nodiscard]] Findings& findings() { return findings_; }
    [[nodiscard]] std::int64_t spent() const { return spent_ / std::int64_t{usual_jobs}; }
    /// What has been spent since the findings last grew by more than a thousandth.
    [[nodiscard]] std::int64_t spent_in_vain() const { return spent() - last_gain_; }
    [[nodiscard]] bool has_budget() const { return spent() < budget_; }
    void allow_until(std::int64_t budget) { budget_ = budget; }
    void charge(std::size_t jobs);

    /// Forgets the current job sequence. With `timely_only`, any timely run then beats any other.
    void restart(bool timely_only);
    [[nodiscard]] Time score_of(const Outcome& outcome) const {
        return timely_only_ && !outcome.timely ? Time{-1} : outcome.value;
    }
    [[nodiscard]] const Find& best() const { return timely_only_ ? findings_.worst_timely : findings_.worst; }

    /// Runs the jobs, which have all their runs, and goes on from them if they are at least as good.
    void consider(const JobSequence& jobs);

    /// Considers up to `most` seed schedules, of which `crowds` in eight crowd the processors.
    void try_seed_schedules(std::size_t most, std::size_t crowds);

    /// Mutates the current job sequence until the score has not improved `patience` times in a row.
    void climb(std::size_t patience, std::size_t most_jobs);

private:
    void consider_candidate();

    const Instance& instance_;
    SavedPrefixes prefixes_;
    const SeedSchedules& seed_schedules_;
    const Goal& goal_;
    bool charges_for_length_;
    Random& random_;
    Findings findings_;
    std::int64_t budget_ = 0;
    std::int64_t spent_ = 0; ///< In jobs.
    std::int64_t last_gain_ = 0;
    bool timely_only_ = false;
    Time score_;
    JobSequence current_;
    JobSequence candidate_;
    Moments moments_;
};

} // namespace rtlock::sim
