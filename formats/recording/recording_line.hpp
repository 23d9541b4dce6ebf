#pragma once

#include "formats/recording/recording.hpp"

#include <functional>

namespace rtlock::recording {

enum class LineKind : std::uint8_t {
    Acquire,
    Release,
    Wait,
    Wake,
    Try,
    Slept,
    Thread,
    Seen,
    Request,
    End,
    Lock,
    Lost,
    Unseen,
    Finished
};

/// The call and the address from which a thread waits.
using WaitPlace = std::pair<WaitKind, std::uint64_t>;

struct ThreadAttributes {
    Policy policy = Policy::TimeSharing;
    std::int64_t priority = 0;
    Affinity affinity;
    Time period;
    Time deadline;

    auto operator<=>(const ThreadAttributes&) const = default;
};

/// Each kind of line sets the fields that it has.
struct Line {
    LineKind kind = LineKind::End;
    std::uint64_t thread = 0;
    Time time = {};
    Time ran = {};
    std::uint64_t lock = 0;
    Access access = Access::Write;
    TracedLock lock_kind = TracedLock::Mutex;
    Time length = {}; ///< Of the wait for a lock, or of an unseen sleep.
    WaitPlace place = {};
    std::uint32_t cpu = 0;
    bool slept = false;
    std::optional<Time> due = std::nullopt;
    ThreadAttributes attributes = {};
    std::string name = {};
    std::uint64_t lost = 0;
};

/// Calls `take` with each line behind the first, and gives what the user should hear. Throws InputError.
std::vector<std::string> for_each_recorded_line(const std::string& path,
                                                const std::function<void(const Line&)>& take);

} // namespace rtlock::recording
