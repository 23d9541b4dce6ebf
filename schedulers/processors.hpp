#pragma once

#include "base/fingerprint.hpp"
#include "workloads/model/system.hpp"
#include <span>

namespace rtlock {

/// Which processors of each cluster are idle.
class IdleProcessors {
public:
    explicit IdleProcessors(const Platform& platform)
        : stacks_(platform.processors), positions_(platform.processors), ends_(platform.clusters()),
          width_(platform.cluster_size) {}

    /// Makes all processors idle. The first processor of each cluster is handed out first.
    void clear() {
        for (const ClusterId cluster : ends_.ids()) {
            ends_[cluster] = cluster.index() * width_;
            for (std::uint32_t within = width_; within-- > 0;) {
                give_back(cluster, ProcessorId{cluster.index() * width_ + within});
            }
        }
    }

    [[nodiscard]] bool has(ClusterId cluster, ProcessorId processor) const {
        // Unsigned wrap-around rules out the processors of other clusters, and "none".
        return processor.index() - cluster.index() * width_ < width_ &&
               positions_[processor] < ends_[cluster];
    }

    /// Takes `wanted` if it is idle, else the processor that fell idle last.
    ProcessorId take(ClusterId cluster, ProcessorId wanted) {
        const bool available = has(cluster, wanted);
        ProcessorId taken = stacks_[--ends_[cluster]];
        if (available) {
            positions_[taken] = positions_[wanted];
            stacks_[positions_[wanted]] = taken;
            taken = wanted;
        }
        positions_[taken] = busy;
        return taken;
    }

    void give_back(ClusterId cluster, ProcessorId processor) {
        positions_[processor] = ends_[cluster];
        stacks_[ends_[cluster]++] = processor;
    }

    void describe(Fingerprint& fingerprint) const {
        for (const ClusterId cluster : ends_.ids()) {
            fingerprint.add_list(
                std::span{stacks_}.first(ends_[cluster]).subspan(std::size_t{cluster.index()} * width_));
        }
    }

private:
    static constexpr std::uint32_t busy = std::numeric_limits<std::uint32_t>::max();

    std::vector<ProcessorId> stacks_; ///< One stack per cluster, side by side.
    IdVector<ProcessorId, std::uint32_t> positions_;
    PerCluster<std::uint32_t> ends_;
    std::uint32_t width_;
};

} // namespace rtlock
