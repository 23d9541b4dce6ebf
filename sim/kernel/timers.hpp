#pragma once

#include "base/ids.hpp"
#include "base/time.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace rtlock::sim {

/// One timer per task, in a tournament tree: the earliest wins, and of equal ones the first task. A key packs
/// a time and a task into one word, so that each level of the tree is a single minimum and no branch.
class Timers {
public:
    explicit Timers(std::size_t tasks)
        : leaves_(std::bit_ceil(tasks)), task_bits_(static_cast<unsigned>(std::bit_width(leaves_))),
          out_of_reach_(~std::uint64_t{0} >> task_bits_), keys_(2 * leaves_), due_(tasks) {
        clear();
    }

    void clear() {
        std::ranges::fill(keys_, ~std::uint64_t{0});
        std::ranges::fill(due_, never);
        origin_ = zero_time;
    }

    Time earliest() {
        const std::uint64_t distance = keys_[1] >> task_bits_;
        return distance != out_of_reach_ ? origin_ + Time{static_cast<std::int64_t>(distance)}
                                         : move_origin();
    }

    /// As `earliest`, but a timer may still be set to an earlier time.
    [[nodiscard]] Time peek() const {
        const std::uint64_t distance = keys_[1] >> task_bits_;
        return distance != out_of_reach_ ? origin_ + Time{static_cast<std::int64_t>(distance)}
                                         : std::ranges::min(due_);
    }

    [[nodiscard]] Time due(TaskId task) const { return due_[task]; }

    /// The next two are valid after `earliest`.
    [[nodiscard]] TaskId earliest_task() const { return TaskId{keys_[1] & (leaves_ - 1)}; }

    [[nodiscard]] bool earliest_is_alone() const {
        std::uint64_t runner_up = ~std::uint64_t{0};
        for (std::size_t node = leaves_ + earliest_task().index(); node > 1; node /= 2) {
            runner_up = std::min(runner_up, keys_[node ^ 1U]);
        }
        return runner_up >> task_bits_ != keys_[1] >> task_bits_;
    }

    /// Whether some timer is due at `now`, a time that `earliest` has returned.
    [[nodiscard]] bool is_due(Time now) const {
        return keys_[1] >> task_bits_ == static_cast<std::uint64_t>((now - origin_).ns());
    }

    void set(TaskId task, Time due) {
        if (std::exchange(due_[task], due) != due) {
            enter(task);
        }
    }

private:
    void enter(TaskId task) {
        const auto distance = static_cast<std::uint64_t>((due_[task] - origin_).ns());
        std::uint64_t key = (due_[task] == never ? out_of_reach_ : std::min(distance, out_of_reach_))
                                << task_bits_ |
                            task.index();
        std::uint64_t* const keys = keys_.data();
        std::size_t node = leaves_ + task.index();
        for (; node > 1; node /= 2) {
            keys[node] = key;
            key = std::min(key, keys[node ^ 1U]);
        }
        keys[node] = key;
    }

    /// A key holds a time as its distance from `origin_`, with a range of days at least. When all timers are
    /// beyond that range, the origin moves to the earliest of them.
    Time move_origin() {
        const Time earliest = std::ranges::min(due_);
        if (earliest != never) {
            origin_ = earliest;
            for (const TaskId task : due_.ids()) {
                enter(task);
            }
        }
        return earliest;
    }

    std::size_t leaves_;
    unsigned task_bits_;
    std::uint64_t out_of_reach_;
    Time origin_;
    std::vector<std::uint64_t> keys_;
    PerTask<Time> due_;
};

} // namespace rtlock::sim
