#pragma once

#include "recorder/area.hpp"

#include <algorithm>
#include <sys/resource.h>

namespace rtlock::recorder {

/// Tells a thread's processor time between two calls. The kernel's clock for that takes a system call, so it
/// is read at most once in `trusted_span`. In between, all time counts as processor time. A figure is
/// therefore never too low, and at most that span too high.
class ThreadClock {
public:
    struct Stretch {
        std::int64_t length = 0;
        std::int64_t ran = 0;
        bool slept = false; ///< The thread gave up its processor of its own accord.
    };

    void start() {
        checked_cpu_ = clock_now(CLOCK_THREAD_CPUTIME_ID);
        has_given_way();
        now_ = checked_at_ = clock_now();
    }

    /// The end of the last stretch.
    [[nodiscard]] std::int64_t now() const { return now_; }

    Stretch after_work() { return next(false); }
    /// For a call that may have slept. No later stretch gets the blame for that.
    Stretch after_call() { return next(true); }

private:
    static constexpr std::int64_t trusted_span = 20'000;
    /// Leaving the processor and coming back takes longer.
    static constexpr std::int64_t shortest_sleep = 1000;

    Stretch next(bool ends_call) {
        const std::int64_t end = clock_now();
        Stretch stretch{end - now_, end - now_};
        now_ = end;
        const bool is_slow_call = ends_call && stretch.length > shortest_sleep;
        if (is_slow_call || end - checked_at_ > trusted_span) [[unlikely]] {
            const std::int64_t cpu = clock_now(CLOCK_THREAD_CPUTIME_ID);
            const std::int64_t ran = cpu - checked_cpu_;
            stretch.ran = std::min(stretch.length, ran);
            stretch.slept = (is_slow_call || end - checked_at_ > ran) && has_given_way();
            checked_cpu_ = cpu;
            now_ = checked_at_ = clock_now();
        }
        return stretch;
    }

    bool has_given_way() {
        rusage usage{};
        getrusage(RUSAGE_THREAD, &usage);
        const bool has = usage.ru_nvcsw != switches_;
        switches_ = usage.ru_nvcsw;
        return has;
    }

    std::int64_t now_ = 0;
    std::int64_t checked_at_ = 0;
    std::int64_t checked_cpu_ = 0;
    long switches_ = 0;
};

} // namespace rtlock::recorder
