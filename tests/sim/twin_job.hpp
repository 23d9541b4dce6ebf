#pragma once

#include "tests/support/support.hpp"

#include <deque>

namespace rtlock::twin {

inline constexpr int nowhere = -1;

/// Smaller goes first.
struct Priority {
    std::int64_t level = 0;
    std::int64_t among_equals = 0;
    bool is_base = true; ///< A job that is under way at a threshold goes before the task that sets it.
    TaskId task;

    auto operator<=>(const Priority&) const = default;
};

struct TimedStep : Step {
    bool scalable = true;
};

/// A listed job, with all that the twin knows of it.
struct Job {
    Job(const System& system, const ListedJob& listed, bool ignores_locks);

    const Task* task;
    int home;
    Priority priority;
    Priority threshold; ///< Its priority while it is under way.
    std::deque<TimedStep> steps;
    sim::JobRecord record;

    bool pending = false;
    bool done = false;
    bool waiting = false;
    bool under_way = false;
    bool run_ends_now = false;
    Time sleep_left;
    Time switch_left;
    std::size_t claims = 0;
    LockId lock;
    int running_in = nowhere;
    int ran_in = nowhere;      ///< In the last tick.
    int last_ran_in = nowhere; ///< In any tick.
    Priority place;            ///< The priority at which it runs.
    std::int64_t speed = 0;    ///< Of its processor, in millionths.
    bool keeps_speed = false;
    bool lock_is_scalable = true;
    std::int64_t work_done = 0; ///< In its current run, in millionths.

    [[nodiscard]] bool scales() const { return waiting ? lock_is_scalable : steps.front().scalable; }
    [[nodiscard]] bool sleeps() const { return sleep_left != zero_time; }
    [[nodiscard]] Priority own_place() const { return under_way ? std::min(threshold, priority) : priority; }
};

} // namespace rtlock::twin
