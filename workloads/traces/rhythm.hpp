#pragma once

#include "base/time.hpp"

#include <optional>
#include <vector>

namespace rtlock {

/// Finds a period and a jitter that cover a task's releases: each release is at most the jitter behind an
/// arrival, and the arrivals are at least the period apart. Its memory does not grow with their number.
class Rhythm {
public:
    struct Estimate {
        Time period;
        Time jitter;
        bool is_regular = false; ///< The releases follow a clock, more or less.
    };

    void add(Time release);
    /// Some releases are missing here.
    void interrupt() { last_.reset(); }

    [[nodiscard]] std::int64_t releases() const { return releases_; }
    /// `never` before the second release.
    [[nodiscard]] Time least_gap() const { return least_gap_; }

    /// None unless two releases are apart.
    [[nodiscard]] std::optional<Estimate> estimate() const;

private:
    /// The least jitter that covers the releases so far with this period.
    struct Candidate {
        Time period;
        Time delay = {}; ///< Of the last release, behind its arrival.
        Time jitter = {};

        void add(Time gap);
    };

    [[nodiscard]] std::vector<Candidate> first_candidates() const;

    std::optional<Time> last_;
    std::int64_t releases_ = 0;
    Time least_gap_ = never;
    std::vector<Time> first_gaps_; ///< The candidates are drawn from these.
    std::vector<Candidate> candidates_;
};

} // namespace rtlock
