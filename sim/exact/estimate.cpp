#include "sim/exact/estimate.hpp"

#include <algorithm>

namespace rtlock::sim {
namespace {

/// How many ways a job can stand. The factors are fitted to small random systems.
double positions_of(const Instance& instance, TaskId id, Time grid) {
    const Task& task = instance.tasks[id];
    const auto steps = [&](Time time) {
        return static_cast<double>(time.ns()) / static_cast<double>(grid.ns());
    };
    const auto sections = static_cast<double>(instance.sections[id].size());
    const auto runs = static_cast<double>(std::ranges::count_if(task.body.steps(), &Step::is_run));
    const double length = steps(instance.longest_execution(id) + task.body.suspension() + task.jitter);
    const double orders = task.body.short_form() != nullptr ? std::max(1.0, sections) : 1;
    return 1 + (sections != 0 ? 4.5 : 2) * orders * std::max(length, runs);
}

} // namespace

double estimated_states(const Instance& instance, std::span<const std::vector<TaskId>> parts, Time grid) {
    constexpr double vast = 1e100;
    double states = 0;
    for (const std::vector<TaskId>& part : parts) {
        double of_part = 1;
        for (const TaskId task : part) {
            of_part = std::min(of_part * positions_of(instance, task, grid), vast);
        }
        states += of_part;
    }
    return states;
}

} // namespace rtlock::sim
