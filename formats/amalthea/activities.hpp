#pragma once

#include "formats/amalthea/processes.hpp"

namespace rtlock::amalthea {

/// What a process does, as steps on its core.
struct Activity {
    std::vector<Step> steps;
    Time longest_path; ///< Its execution on the longest branches. The steps cover all branches, and can take
                       ///< longer.
    Time mean_path;    ///< The same at mean ticks.
    std::set<Node> read_labels;
    std::set<Node> written_labels;
    std::set<Node> semaphores;
    std::set<Node> set_events;
};

/// What all activities are read with.
struct ActivityContext {
    const Model& model;
    Importer& importer;
    std::span<const Core> cores;
    std::span<const Process> processes;
    std::set<Node> locked_labels = {};
    std::size_t items = 0; ///< So far, with each call expanded.
};

/// Each piece of work takes as long as on the slowest of those cores. `process` hears what cannot be
/// modelled.
Activity activity_of(ActivityContext& context, Process& process, const Affinity& cores);

} // namespace rtlock::amalthea
