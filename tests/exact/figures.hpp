#pragma once

#include "experiments/check.hpp"
#include "tests/support/support.hpp"

namespace rtlock {

/// At a limit, the search that follows is as short as it can be.
inline ProtocolCheck explored(const std::vector<Choice>& choices, const CheckOptions::Exact& exact = {},
                              unsigned threads = 1) {
    return check(choices, {}, {.budget = 1, .threads = threads, .exact = exact}).front();
}

inline bool is_complete(const ProtocolCheck& checked) {
    return checked.explored && checked.explored->is_complete();
}

/// For each task but those in the background: its worst blocking under each bound, and its longest response.
inline Numbers figures_of(const ProtocolCheck& checked) {
    Numbers figures;
    const PerTask<Task>& tasks = checked.bounds.front().analysis.instance->tasks;
    for (const TaskId task : tasks.ids()) {
        if (!tasks[task].is_background()) {
            for (const BoundCheck& bound : checked.bounds) {
                figures.push_back(bound.tasks[task].observed().ns());
            }
            figures.push_back(checked.longest_responses[task]->outcome.value.ns());
        }
    }
    return figures;
}

/// With runs of one or two nanoseconds.
inline System tiny_system(const Protocol& protocol, std::uint32_t most_tasks, Random& random,
                          bool has_features, bool has_speeds = false) {
    return system_for(protocol,
                      {.most_processors = 3,
                       .most_tasks = most_tasks,
                       .most_sections = random.one_in(3) ? 2U : 1U,
                       .longest_run = Time{2},
                       .arrangement = has_speeds ? Arrangement::Mixed : Arrangement::Identical,
                       .features = has_features ? protocol.takes(protocol.default_bound()) : ModelFeatures{}},
                      random);
}

} // namespace rtlock
