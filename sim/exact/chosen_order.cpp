#include "sim/exact/chosen_order.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace rtlock::sim {
namespace {

std::uint64_t bit_of(TaskId task) {
    return std::uint64_t{1} << task.index();
}

} // namespace

void ChosenOrder::clear() {
    if (std::exchange(compared_, 0) != 0) {
        std::ranges::fill(ahead_of_, 0);
    }
}

TaskId ChosenOrder::first_of(std::span<const TaskId> tasks, Choices& choices) {
    std::uint64_t all = 0;
    for (const TaskId task : tasks) {
        all |= bit_of(task);
    }
    std::uint64_t candidates = 0;
    for (const TaskId task : tasks) {
        candidates |= (ahead_of_[task] & all) == 0 ? bit_of(task) : 0;
    }
    for (std::size_t skipped = choices.choose(static_cast<std::size_t>(std::popcount(candidates)));
         skipped > 0; --skipped) {
        candidates &= candidates - 1;
    }
    const TaskId first{static_cast<std::size_t>(std::countr_zero(candidates))};
    const std::uint64_t others = all & ~bit_of(first);
    for (const TaskId task : ahead_of_.ids()) {
        if (((ahead_of_[task] | bit_of(task)) & others) != 0) {
            ahead_of_[task] |= ahead_of_[first] | bit_of(first);
        }
    }
    compared_ |= all;
    return first;
}

std::vector<TaskId> ChosenOrder::places() const {
    std::vector<TaskId> places;
    bool is_file_order = true;
    for (const TaskId task : ahead_of_.ids()) {
        if ((compared_ & bit_of(task)) != 0) {
            places.push_back(task);
            is_file_order = is_file_order && ahead_of_[task] < bit_of(task);
        }
    }
    std::ranges::stable_sort(places, {}, [&](TaskId task) { return std::popcount(ahead_of_[task]); });
    return is_file_order ? std::vector<TaskId>{} : places;
}

} // namespace rtlock::sim
