#include "sim/search/saved_prefixes.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

constexpr std::size_t most_prefixes = 12;

/// The earliest release of a job that only one of the sequences has.
Time first_difference(const JobSequence& left, const JobSequence& right) {
    Time first = never;
    auto one = left.begin();
    auto other = right.begin();
    while (one != left.end() || other != right.end()) {
        if (one != left.end() && other != right.end() && *one == *other) {
            ++one;
            ++other;
            continue;
        }
        const bool is_left_first =
            other == right.end() || (one != left.end() && std::pair{one->task, one->release} <
                                                              std::pair{other->task, other->release});
        first = std::min(first, (is_left_first ? one++ : other++)->release);
    }
    return first;
}

} // namespace

const RunSummary& SavedPrefixes::run(const JobSequence& variant, const JobSequence& base) {
    const std::size_t tasks = trials_.instance().tasks.size();
    // A state has an entry for each task of the system, so copying it pays only if it saves some jobs.
    const std::size_t jobs_apart = std::max(8 + tasks / 2, base.size() / most_prefixes + 1);
    difference_ = base.size() > jobs_apart ? first_difference(variant, base) : zero_time;
    Kernel& kernel = trials_.kernel();
    Observer* const observer = &moments_;
    source_.load(variant);
    if (const std::size_t shared = shared_prefixes(); shared != 0) {
        prefixes_[shared - 1].state.restore();
        moments_.resume(variant);
        kernel.resume(source_, {&observer, 1});
        skipped_ = static_cast<std::size_t>(std::ranges::count_if(
            variant, [&](const ListedJob& job) { return job.release < prefixes_[shared - 1].end; }));
    } else {
        skipped_ = 0;
        moments_.start(variant, tasks, goal_.under_analysis);
        kernel.begin(source_, {&observer, 1});
    }
    if (difference_ != zero_time && shared_prefixes() == saved_) {
        save_prefixes(base, jobs_apart);
    }
    return kernel.finish();
}

void SavedPrefixes::rebase() {
    saved_ = shared_prefixes();
}

std::size_t SavedPrefixes::shared_prefixes() const {
    std::size_t shared = 0;
    while (shared < saved_ && prefixes_[shared].end <= difference_) {
        ++shared;
    }
    return shared;
}

/// Goes on from the last saved prefix for as long as the run is the base's.
void SavedPrefixes::save_prefixes(const JobSequence& base, std::size_t jobs_apart) {
    releases_.clear();
    for (const ListedJob& job : base) {
        if (job.release <= difference_ && (saved_ == 0 || job.release > prefixes_[saved_ - 1].end)) {
            releases_.push_back(job.release);
        }
    }
    std::ranges::sort(releases_);
    for (std::size_t job = jobs_apart; job < releases_.size(); job += jobs_apart) {
        const Time end = releases_[job];
        trials_.kernel().run_until(end);
        if (saved_ == prefixes_.size()) {
            Checkpoint& state = prefixes_.emplace_back().state;
            trials_.kernel().cover(state);
            state.cover(moments_);
        } else {
            prefixes_[saved_].state.save();
        }
        prefixes_[saved_++].end = end;
    }
}

} // namespace rtlock::sim
