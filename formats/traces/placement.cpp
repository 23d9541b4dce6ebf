#include "formats/traces/derived_task.hpp"

#include <fmt/format.h>

namespace rtlock::derivation {
namespace {

std::uint32_t usual_processor(const DerivedTask& task) {
    const auto starts = [&](std::uint32_t processor) {
        const auto found = task.seen->starts_on.find(processor);
        return found != task.seen->starts_on.end() ? found->second : 0;
    };
    return std::ranges::max(task.processors, {}, starts);
}

/// Linux allows any affinities, and rtlock only clusters. Without stated ones, tasks that move are taken to
/// be global.
std::vector<Affinity> clusters_for(const DerivedTasks& tasks, Importer& importer) {
    const bool has_only_background = std::ranges::all_of(tasks, &DerivedTask::is_background);
    std::vector<Affinity> affinities;
    std::vector<Affinity> usual;
    Affinity all;
    for (const DerivedTask& task : tasks) {
        if (has_only_background || !task.is_background()) {
            affinities.push_back(task.processors);
            usual.push_back({usual_processor(task)});
            all.insert(task.processors.begin(), task.processors.end());
        }
    }
    if (const auto exact = clusters_among(affinities)) {
        return *exact;
    }
    if (tasks.front().seen->affinity.empty()) {
        importer.assume_lastingly("that each task may run on any processor, as some did");
        return {all};
    }
    return *clusters_among(usual);
}

} // namespace

void place(DerivedTasks& tasks, Importer& importer) {
    std::vector<Affinity> clusters = clusters_for(tasks, importer);
    const std::size_t size = clusters.front().size();
    const auto matters = [](const DerivedTask& task) {
        return !task.is_background() || !task.seen->sections.empty();
    };
    for (DerivedTask& task : tasks) {
        task.cluster = cluster_with(clusters, usual_processor(task));
        for (const std::uint32_t processor : task.processors) {
            task.cluster = task.cluster ? task.cluster : cluster_with(clusters, processor);
        }
        if (!task.cluster) {
            task.cluster = ClusterId{matters(task) ? clusters.size() : 0};
            clusters.resize(clusters.size() + (matters(task) ? 1 : 0), task.processors);
        }
    }
    const std::string moved = names_where(tasks, [&](const DerivedTask& task) {
        return matters(task) && !task.seen->affinity.empty() &&
               task.processors != clusters[task.cluster.index()];
    });
    if (!moved.empty()) {
        importer.assume_lastingly(
            fmt::format("an affinity of just one {} for {}", size == 1 ? "processor" : "cluster", moved));
    }
    importer.system.platform = {
        static_cast<std::uint32_t>(clusters.size() * size), static_cast<std::uint32_t>(size), {}};
}

} // namespace rtlock::derivation
