#pragma once

#include "formats/foreign/importer.hpp"
#include "workloads/traces/observation.hpp"

/// The steps by which a system is derived from a trace.
namespace rtlock::derivation {

struct DerivedTask {
    TaskId traced;
    const ObservedTask* seen;
    Affinity processors; ///< Those that it may use, or was seen on.
    Recurrence recurrence = Recurrence::Background;
    Rhythm::Estimate rhythm = {}; ///< If it is sporadic.
    ClusterId cluster = {};
    std::optional<std::int64_t> priority = std::nullopt;

    [[nodiscard]] bool is_background() const { return recurrence == Recurrence::Background; }
};

using DerivedTasks = std::vector<DerivedTask>;

/// "'a', 'b' and 3 more".
template <class Counts> std::string names_where(const DerivedTasks& tasks, Counts counts) {
    std::vector<std::string> names;
    for (const DerivedTask& task : tasks) {
        if (counts(task)) {
            names.push_back(in_quotes(task.seen->name));
        }
    }
    return first_few_in_words(names, 4);
}

/// Gives each task its cluster, and the importer its platform.
void place(DerivedTasks& tasks, Importer& importer);

/// Gives the tasks their priorities, and the importer its scheduler. They have their clusters.
void rank(DerivedTasks& tasks, Importer& importer);

} // namespace rtlock::derivation
