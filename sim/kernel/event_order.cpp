#include "sim/kernel/event_order.hpp"

#include <algorithm>
#include <utility>

namespace rtlock::sim {

void ListedOrder::load(std::span<const ListedJob> jobs) {
    places_.clear();
    for (const ListedJob& job : jobs) {
        for (const Turn& turn : job.turns) {
            places_.push_back({job.release + turn.after, turn.round, turn.place, job.task});
        }
    }
    std::ranges::sort(places_, std::less{});
    now_ = never;
}

void ListedOrder::begin_round(Time now) {
    round_ = std::exchange(now_, now) == now ? round_ + 1 : 0;
}

bool ListedOrder::waits_for_round(TaskId task) const {
    return latest_[task]->ready() == now_ && latest_[task]->round > round_;
}

TaskId ListedOrder::first_of(std::span<const TaskId> tasks, Among /*among*/) {
    const auto round_of = [](const Place& place) { return std::pair{place.time, place.round}; };
    for (const Place& place : std::ranges::equal_range(places_, std::pair{now_, round_}, {}, round_of)) {
        if (std::ranges::binary_search(tasks, place.task)) {
            return place.task;
        }
    }
    return tasks.front();
}

bool may_follow(const PriorityRule& priorities, TaskId late, Time late_release, TaskId early,
                Time early_release) {
    return priorities.of_job(late, late_release) != priorities.of_job(early, early_release) ||
           priorities.tie_break(late) >= priorities.tie_break(early);
}

bool allows_rounds(const Instance& instance) {
    return !instance.features.has(ModelFeature::NonPreemption);
}

bool has_legal_rounds(const Instance& instance, std::span<const ListedJob> jobs) {
    return std::ranges::all_of(jobs, [&](const ListedJob& late) {
        const auto lets_it_follow = [&](const ListedJob& early) {
            return early.ready() != late.ready() || early.round >= late.round ||
                   may_follow(instance.priorities, late.task, late.release, early.task, early.release);
        };
        return late.round == 0 || (allows_rounds(instance) && std::ranges::all_of(jobs, lets_it_follow));
    });
}

} // namespace rtlock::sim
