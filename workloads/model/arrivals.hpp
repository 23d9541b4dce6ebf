#pragma once

#include "base/time.hpp"

#include <algorithm>

namespace rtlock {

/// When a task's jobs can arrive, and what follows from that for a window of time. No analysis divides by a
/// period itself, so a new pattern of arrivals changes only this class. Windows are not negative.
class Arrivals {
public:
    constexpr explicit Arrivals(Time period, Time jitter = zero_time) : period_(period), jitter_(jitter) {}

    /// The most jobs that can arrive in a window that includes its start but not its end.
    [[nodiscard]] constexpr std::int64_t most_in(Time window) const {
        // Most windows are this short, and a division is slow.
        if (window > zero_time && window - period_ <= period_) {
            return window <= period_ ? 1 : 2;
        }
        return divide_up(window, period_);
    }

    /// The most jobs that can become ready in such a window, each up to the jitter after its arrival.
    [[nodiscard]] constexpr std::int64_t ready_in(Time window) const {
        return window == zero_time ? 0 : most_in(window + jitter_);
    }

    /// The least time between the arrivals of job i and job i + `jobs`.
    [[nodiscard]] constexpr Time distance_over(std::int64_t jobs) const { return jobs * period_; }

    /// The most that jobs of that cost can execute in a window if each runs from its arrival. Throws
    /// TimeOverflow past 64 bits.
    [[nodiscard]] constexpr Time workload(Time window, Time cost) const {
        const WideInt work = WideInt{window / period_} * cost.ns() + std::min(cost, window % period_).ns();
        if (work > never.ns()) {
            throw TimeOverflow{};
        }
        return Time{static_cast<std::int64_t>(work)};
    }

    /// The execution that the last job counted by `workload` has left at the window's end.
    [[nodiscard]] constexpr Time unfinished_after(Time window, Time cost) const {
        return std::max(zero_time, cost - window % period_);
    }

    /// The cost of the jobs that both arrive and are due in a window. The cost is at most the period.
    [[nodiscard]] constexpr Time demand(Time window, Time cost, Time deadline) const {
        return window < deadline ? zero_time : ((window - deadline) / period_ + 1) * cost;
    }

    /// The latest absolute deadline before `time` if jobs arrive as fast as they may from time zero. Zero if
    /// there is none.
    [[nodiscard]] constexpr Time last_deadline_before(Time time, Time deadline) const {
        return time <= deadline ? zero_time
                                : distance_over((time - one_tick - deadline) / period_) + deadline;
    }

    /// Approximate. RatioSum adds utilizations exactly.
    [[nodiscard]] constexpr double utilization(Time cost) const {
        return static_cast<double>(cost.ns()) / static_cast<double>(period_.ns());
    }

private:
    Time period_;
    Time jitter_;
};

} // namespace rtlock
