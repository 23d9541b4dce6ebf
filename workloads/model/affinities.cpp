#include "workloads/model/affinities.hpp"

#include <algorithm>

namespace rtlock {

std::optional<std::vector<Affinity>> clusters_among(std::span<const Affinity> affinities) {
    const std::set<Affinity> different(affinities.begin(), affinities.end());
    Affinity all;
    for (const Affinity& affinity : different) {
        const std::size_t before = all.size();
        all.insert(affinity.begin(), affinity.end());
        if (affinity.size() != different.begin()->size() || all.size() != before + affinity.size()) {
            return std::nullopt;
        }
    }
    return std::vector(different.begin(), different.end());
}

bool overlap(const Affinity& one, const Affinity& other) {
    return std::ranges::any_of(one, [&](std::uint32_t processor) { return other.contains(processor); });
}

ClusterId cluster_with(std::span<const Affinity> clusters, std::uint32_t processor) {
    const auto found =
        std::ranges::find_if(clusters, [&](const Affinity& each) { return each.contains(processor); });
    return found != clusters.end() ? ClusterId{static_cast<std::size_t>(found - clusters.begin())}
                                   : ClusterId{};
}

} // namespace rtlock
