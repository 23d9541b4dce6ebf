#include "experiments/longest_responses.hpp"

namespace rtlock {
namespace {

struct LongestSoFar {
    Time response{-1};
    const sim::JobSequence* jobs = nullptr;
    SharedWitness witness = {}; ///< If those jobs are confirmed for this task already.

    void offer(const LongestSoFar& other) {
        if (other.response > response) {
            *this = other;
        }
    }
};

PerTask<LongestSoFar> longest_in(std::span<const TaskSearch> task_searches, const Instance& instance) {
    PerTask<LongestSoFar> longest(instance.tasks.size());
    for (const TaskSearch& own : task_searches) {
        if (!own.goal.measure && own.worst && own.worst->blocking_trace) {
            longest[own.goal.under_analysis].offer({own.worst->outcome.value, &own.worst->jobs, own.worst});
        }
    }
    for (const TaskSearch& other : task_searches) {
        if (const sim::Miss& miss = other.found.worst_miss; !other.found.late.empty()) {
            longest[miss.task].offer(
                {instance.tasks[miss.task].deadline + miss.tardiness, &other.found.late});
        }
        for (const SharedWitness& witness : {other.worst, other.worst_timely}) {
            if (!witness) {
                continue;
            }
            for (const auto& [task, response] : witness->responses) {
                longest[task].offer({response, &witness->jobs});
            }
        }
    }
    return longest;
}

} // namespace

LongestResponses longest_responses(std::span<const TaskSearch> task_searches, const Shrinking* shrinking) {
    const Prepared& prepared = task_searches.front();
    const Instance& instance = *prepared.instance;
    const PerTask<LongestSoFar> longest = longest_in(task_searches, instance);
    sim::Miss worst;
    for (const TaskId task : longest.ids()) {
        if (const Time tardiness = longest[task].response - instance.tasks[task].deadline;
            tardiness > worst.tardiness) {
            worst = {task, tardiness};
        }
    }
    LongestResponses result;
    for (const TaskId task : longest.ids()) {
        SharedWitness& witness = result.of_task.emplace_back(longest[task].witness);
        const sim::Goal goal{task, std::nullopt};
        if (task == worst.task && shrinking != nullptr) {
            witness = std::make_shared<Witness>(
                shrink_and_confirm(prepared, goal, *longest[task].jobs, *shrinking));
        } else if (!witness && longest[task].jobs != nullptr) {
            witness = std::make_shared<Witness>(confirm(prepared, goal, *longest[task].jobs));
        }
    }
    result.worst_miss = worst.task ? result.of_task[worst.task] : nullptr;
    return result;
}

} // namespace rtlock
