#pragma once

#include "sim/search/trial.hpp"

#include <deque>

namespace rtlock::sim {

/// Runs variants of one job sequence, the base. Each resumes from the latest saved state that lies before its
/// first difference from the base, and comes out as a run from time zero would.
class SavedPrefixes {
public:
    SavedPrefixes(Trials& trials, const Goal& goal)
        : trials_(trials), goal_(goal), source_(trials.instance().tasks.size()) {}
    SavedPrefixes(const SavedPrefixes&) = delete; // the checkpoints point to `moments_`
    SavedPrefixes& operator=(const SavedPrefixes&) = delete;
    ~SavedPrefixes() = default;

    const RunSummary& run(const JobSequence& variant, const JobSequence& base);
    /// Of the last run.
    [[nodiscard]] const Moments& moments() const { return moments_; }
    /// The variant that ran last is the base from now on.
    void rebase();

    /// How many jobs of the last run were released in the prefix from which it resumed.
    [[nodiscard]] std::size_t skipped_jobs() const { return skipped_; }

private:
    struct Prefix {
        Time end; ///< All instants before it have run.
        Checkpoint state;
    };

    [[nodiscard]] std::size_t shared_prefixes() const;
    void save_prefixes(const JobSequence& base, std::size_t jobs_apart);

    Trials& trials_;
    const Goal& goal_;
    ListedJobs source_;
    Moments moments_;
    std::deque<Prefix> prefixes_; ///< The first `saved_` are the base's. The others keep their storage.
    std::size_t saved_ = 0;
    std::vector<Time> releases_;
    Time difference_; ///< The first release at which the last variant differed from the base.
    std::size_t skipped_ = 0;
};

} // namespace rtlock::sim
