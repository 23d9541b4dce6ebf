#pragma once

#include "base/ids.hpp"
#include "sim/exact/choices.hpp"

#include <span>

namespace rtlock::sim {

/// An order of tasks for one round, of which only as much is chosen as the round asks about.
class ChosenOrder {
public:
    static constexpr std::size_t most_tasks = 64;

    explicit ChosenOrder(std::size_t tasks) : ahead_of_(tasks) {}

    void clear();
    /// Any of them that no earlier choice has put behind another.
    TaskId first_of(std::span<const TaskId> tasks, Choices& choices);
    /// The tasks that were compared, in an order that agrees with the choices. Empty if file order does.
    [[nodiscard]] std::vector<TaskId> places() const;

private:
    PerTask<std::uint64_t> ahead_of_; ///< A bit for each task that goes before this one.
    std::uint64_t compared_ = 0;
};

} // namespace rtlock::sim
