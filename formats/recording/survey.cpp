#include "formats/recording/survey.hpp"

#include "base/errors.hpp"
#include "base/limits.hpp"

#include <fmt/format.h>

namespace rtlock::recording {
namespace {

struct WaitTotals {
    std::int64_t count = 0;
    Time length;

    [[nodiscard]] Time mean() const { return length / count; }
};

using WaitsByPlace = std::map<WaitPlace, WaitTotals>;

/// A thread that sleeps until set times has its jobs between those. Any other has them between the waits in
/// which it spends most time. A compiler may have copied that call, so its like at other addresses count too.
std::set<WaitPlace> job_ends_among(const WaitsByPlace& waits) {
    constexpr std::int64_t enough_for_rhythm = 3;
    std::set<WaitPlace> timers;
    std::int64_t timer_waits = 0;
    const WaitsByPlace::value_type* longest = nullptr;
    const auto weight = [](const WaitTotals& totals) {
        return std::pair{totals.count >= enough_for_rhythm, totals.length};
    };
    for (const auto& entry : waits) {
        if (entry.first.first == WaitKind::Until || entry.first.first == WaitKind::Yield) {
            timers.insert(entry.first);
            timer_waits += entry.second.count;
        }
        longest = longest == nullptr || weight(entry.second) > weight(longest->second) ? &entry : longest;
    }
    if (timer_waits >= enough_for_rhythm || longest == nullptr) {
        return timers;
    }
    std::set<WaitPlace> ends;
    for (const auto& [place, totals] : waits) {
        if (place.first == longest->first.first &&
            totals.mean() >= longest->second.mean() - longest->second.mean() / 4) {
            ends.insert(place);
        }
    }
    return ends;
}

class Surveyor {
public:
    void take(const Line& line) {
        if (line.kind == LineKind::Lock || line.kind >= LineKind::Unseen ||
            (line.kind == LineKind::Lost && line.thread == 0)) {
            return;
        }
        if (!threads_.contains(line.thread) && threads_.size() == limits::items / 4) {
            throw InputError(fmt::format("there are more than {} threads", limits::items / 4));
        }
        Followed& thread = threads_[line.thread];
        switch (line.kind) {
        case LineKind::Acquire:
        case LineKind::Try:
        case LineKind::Request:
            ++thread.held;
            count_activity(thread);
            if (first_users_.try_emplace(line.lock, line.thread).first->second != line.thread) {
                survey_.shared_locks.insert(line.lock);
            }
            return;
        case LineKind::Release:
            thread.held -= thread.held != 0 ? 1 : 0;
            return;
        case LineKind::Wait:
            count_activity(thread, true);
            thread.wait = {line.place, line.time};
            return;
        case LineKind::Wake:
            return count_wait(thread, line.time);
        case LineKind::Thread:
        case LineKind::Seen:
            return take_attributes(thread, line);
        case LineKind::Lost:
            thread.held = 0;
            return thread.wait.reset();
        default:
            thread.known.seen_execution = std::max(thread.known.seen_execution, line.ran);
        }
    }

    Survey finish() && {
        for (auto& [number, thread] : threads_) {
            thread.known.job_ends = job_ends_among(thread.waits);
            if (thread.known.is_active && !thread.activity.empty()) {
                thread.known.attributes =
                    std::ranges::max_element(thread.activity, {}, [](const auto& entry) {
                        return entry.second.calls;
                    })->first;
                thread.known.changes_attributes = std::ranges::any_of(
                    thread.activity, [&usual = thread.known.attributes](const auto& entry) {
                        constexpr std::int64_t waits_in_shutdown = 2;
                        return entry.first != usual && entry.second.later_waits > waits_in_shutdown;
                    });
            }
            survey_.threads.emplace(number, std::move(thread.known));
        }
        return std::move(survey_);
    }

private:
    struct Activity {
        std::int64_t calls = 0;       ///< Locks and waits.
        std::int64_t later_waits = 0; ///< Behind those of its start-up.
    };

    struct Followed {
        Survey::Thread known;
        std::int64_t held = 0;
        std::optional<std::pair<WaitPlace, Time>> wait;
        WaitsByPlace waits; ///< Those at which it holds no lock.
        std::int64_t all_waits = 0;
        std::map<ThreadAttributes, Activity> activity;
        Activity* current_activity = nullptr;
    };

    static void count_activity(Followed& thread, bool is_wait = false) {
        constexpr std::int64_t waits_in_start_up = 8;
        thread.known.is_active = true;
        if (thread.current_activity != nullptr) {
            ++thread.current_activity->calls;
            thread.current_activity->later_waits += is_wait && ++thread.all_waits > waits_in_start_up ? 1 : 0;
        }
    }

    static void count_wait(Followed& thread, Time now) {
        if (const auto wait = std::exchange(thread.wait, std::nullopt);
            wait && thread.held == 0 && wait->first.first != WaitKind::Join) {
            WaitTotals& totals = thread.waits[wait->first];
            ++totals.count;
            totals.length = checked_sum(totals.length, std::max(zero_time, now - wait->second));
        }
    }

    /// A look from outside can catch a thread at a mutex's ceiling, so it counts only for a thread without
    /// locks and waits.
    static void take_attributes(Followed& thread, const Line& line) {
        thread.known.name = line.name.empty() ? thread.known.name : line.name;
        thread.known.attributes = line.attributes;
        if (line.kind == LineKind::Thread) {
            thread.current_activity = &thread.activity[line.attributes];
        } else {
            thread.known.seen_execution = line.ran;
        }
    }

    Survey survey_;
    std::map<std::uint64_t, Followed> threads_;
    std::map<std::uint64_t, std::uint64_t> first_users_;
};

} // namespace

Survey survey_of(const std::string& path) {
    Surveyor surveyor;
    for_each_recorded_line(path, [&](const Line& line) { surveyor.take(line); });
    return std::move(surveyor).finish();
}

} // namespace rtlock::recording
