#include "workloads/traces/rhythm.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace rtlock {
namespace {

constexpr std::size_t sampled_gaps = 1024;

Time quartile(std::vector<Time> gaps, std::size_t which) {
    std::ranges::sort(gaps);
    return gaps[std::min(gaps.size() - 1, which == 2 ? (gaps.size() - 1) / 2 : gaps.size() * which / 4)];
}

Time mean_of(const std::vector<Time>& gaps) {
    const WideInt sum = std::accumulate(gaps.begin(), gaps.end(), WideInt{0},
                                        [](WideInt so_far, Time gap) { return so_far + gap.ns(); });
    return Time{static_cast<std::int64_t>(sum / std::ssize(gaps))};
}

/// The number with the fewest digits within half a percent. People choose such periods.
Time round_number_near(Time time) {
    Time best = time;
    for (Time step{10}; step <= time && step < longest_time; step = 10 * step) {
        const Time rounded = ((time + step / 2) / step) * step;
        best = std::max(rounded - time, time - rounded) <= time / 200 ? rounded : best;
    }
    return best;
}

} // namespace

void Rhythm::Candidate::add(Time gap) {
    delay = std::clamp(delay + period - gap, zero_time, longest_time);
    jitter = std::max(jitter, delay);
}

void Rhythm::add(Time release) {
    ++releases_;
    if (const std::optional<Time> last = std::exchange(last_, std::max(release, last_.value_or(release)))) {
        const Time gap = *last_ - *last;
        least_gap_ = std::min(least_gap_, gap);
        for (Candidate& candidate : candidates_) {
            candidate.add(gap);
        }
        if (first_gaps_.size() < sampled_gaps) {
            first_gaps_.push_back(gap);
            if (first_gaps_.size() == sampled_gaps) {
                candidates_ = first_candidates();
            }
        }
    }
}

/// The first two are round. A period above the true one piles up jitter, so the others lie ever further
/// below.
std::vector<Rhythm::Candidate> Rhythm::first_candidates() const {
    const Time median = quartile(first_gaps_, 2);
    const Time mean = mean_of(first_gaps_);
    std::vector<Candidate> candidates{{round_number_near(median)}, {round_number_near(mean)}};
    for (const Time typical : {median, mean}) {
        candidates.push_back({typical});
        for (const std::int64_t one_in : {10'000, 1000, 200, 100, 50, 20, 10, 5, 3, 2}) {
            candidates.push_back({typical - typical / one_in});
        }
    }
    for (Candidate& candidate : candidates) {
        for (const Time gap : first_gaps_) {
            candidate.add(gap);
        }
    }
    return candidates;
}

std::optional<Rhythm::Estimate> Rhythm::estimate() const {
    if (first_gaps_.empty() || mean_of(first_gaps_) == zero_time) {
        return std::nullopt;
    }
    std::vector<Candidate> candidates = candidates_.empty() ? first_candidates() : candidates_;
    candidates.push_back({least_gap_});
    const Time median = quartile(first_gaps_, 2);
    const Time mean = mean_of(first_gaps_);
    // The best one lets the fewest jobs into a window of ten periods.
    const auto jobs_in_window = [&](const Candidate& candidate) {
        const double favour = &candidate < &candidates[2] ? 0.995 : 1;
        const double window = 10 * static_cast<double>((median != zero_time ? median : mean).ns());
        return candidate.period == zero_time
                   ? std::numeric_limits<double>::infinity()
                   : favour * (window + static_cast<double>(candidate.jitter.ns())) /
                         static_cast<double>(candidate.period.ns());
    };
    const Candidate& best = *std::ranges::min_element(candidates, {}, jobs_in_window);
    const bool has_even_gaps = first_gaps_.size() > 1 && median != zero_time &&
                               quartile(first_gaps_, 3) - quartile(first_gaps_, 1) <= median / 4;
    constexpr std::size_t enough_to_drift = 32;
    const bool keeps_phase =
        first_gaps_.size() >= enough_to_drift && best.period >= mean - mean / 50 && best.jitter < best.period;
    return Estimate{best.period, best.jitter, has_even_gaps || keeps_phase};
}

} // namespace rtlock
